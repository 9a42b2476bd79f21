"""Files that are cheap to send and dear to read, for the tests and the benchmark."""

import io
import zipfile
from itertools import islice, product
from string import ascii_letters

_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def xlsx(rows="", *, strings="", styles="", book="", sheets=1, prolog="", parts=0, method=zipfile.ZIP_DEFLATED):
    """A workbook from the XML inside its parts. All its sheets are the same part."""

    def relations(**targets):
        listed = (f'<Relationship Id="{kind}" Type="{_KINDS}/{kind}" Target="{to}"/>' for kind, to in targets.items())
        return f"<Relationships>{''.join(listed)}</Relationships>"

    listed = "".join(f'<sheet name="S{number}" r:id="worksheet"/>' for number in range(sheets))
    content = {
        "_rels/.rels": relations(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": relations(worksheet="s.xml", sharedStrings="/xl/t.xml", styles="y.xml"),
        "xl/workbook.xml": f'<workbook xmlns:r="{_KINDS}">{book}<sheets>{listed}</sheets></workbook>',
        "xl/s.xml": f"{prolog}<worksheet><sheetData>{rows}</sheetData></worksheet>",
        "xl/t.xml": f"<sst>{strings}</sst>",
        "xl/y.xml": f"<styleSheet>{styles}</styleSheet>",
    }
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, text in content.items():
            archive.writestr(name, text)
        for number in range(parts):
            archive.writestr(str(number), "", zipfile.ZIP_STORED)
    return file.getvalue()


def shared(length, rows):
    return xlsx('<row><c t="s"><v>0</v></c></row>' * rows, strings=f"<si><t>{'x' * length}</t></si>")


def styled(count):
    return xlsx("<row><c><v>1</v></c></row>", styles=f"<cellXfs>{'<xf/>' * count}</cellXfs>")


def formatted(count):
    formats = "".join(f'<numFmt numFmtId="{number}" formatCode="{number}"/>' for number in range(count))
    return xlsx("<row><c><v>1</v></c></row>", styles=f"<numFmts>{formats}</numFmts>")


def _names(count):
    return map("".join, islice(product(ascii_letters, repeat=4), count))


# Each with the words of its refusal.
FILES = {
    "One long string in 100,000 rows": (lambda: shared(32_000, 100_000), "characters in all"),
    "One string of 10 million characters": (lambda: shared(10_000_000, 100_000), "cell of more than 32,767"),
    "A row of 15 million cells": (lambda: xlsx(f"<row>{'<c/>' * 15_000_000}</row>"), "XML elements"),
    "A row of 4 million cells": (lambda: xlsx(f"<row>{'<c/>' * 4_000_000}</row>"), "more than 16,384 cells"),
    "2 million styles": (lambda: styled(2_000_000), "too many styles"),
    "4 million shared strings": (lambda: xlsx(strings="<si/>" * 4_000_000), "1,250,000 shared strings"),
    "A cell in each row's last column": (
        lambda: xlsx('<row><c r="XFD1"><v>1</v></c></row>' * 10**5),
        "8,000,000 cells",
    ),
    "XML nested 2 million deep": (lambda: xlsx("<a>" * 2_000_000), "damaged"),
    "A tag of a million attributes": (lambda: xlsx("<a " + '="" '.join(_names(10**6)) + '=""/>'), "damaged"),
    "A million different tags": (lambda: xlsx("<" + "/><".join(_names(10**6)) + "/>"), "damaged"),
    "XML entities": (lambda: xlsx("&a;", prolog='<!DOCTYPE w [<!ENTITY a "b">]>'), "damaged"),
    "A method of packing with no bound": (lambda: xlsx(method=zipfile.ZIP_BZIP2), "damaged"),
    "CSV: a row of 5 million cells": (lambda: b"ab," * 5_000_000, "1,048,576 characters"),
    "CSV: a row over 3 million lines": (lambda: b'"a\n",' * 3_000_000, "1,048,576 characters"),
    "CSV: 5 million short cells": (lambda: (b"ab," * 400 + b"\n") * 13_000, "2,500,000 filled cells"),
    "CSV: 16 million empty lines": (lambda: b"\n" * 16_000_000, "8,000,000 cells"),
}
