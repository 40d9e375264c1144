"""XML from anywhere, parsed within limits and with no entities."""

from __future__ import annotations

import io
import re
from xml.etree.ElementTree import Element, ParseError

from analysis.errors import AnalysisError
from analysis.files import limits
from analysis.files.text import decode

_BEFORE_FIRST_TAG = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks, and space in any encoding
_DECLARATION = re.compile(rb"""<\?xml [^>]{0,40}encoding ?= ?["']([\w.-]{1,30})["'][^>]{0,40}>""")


def is_xml(data: bytes) -> bool:
    return data[:1000].lstrip(_BEFORE_FIRST_TAG).startswith(b"<")


def parse_xml(data: bytes) -> Element:
    """The root, with namespaces taken off the tags."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    if b"\0" not in data[:10]:
        data = data.lstrip(_BEFORE_FIRST_TAG)
    if declared := _DECLARATION.match(data):  # expat knows no East Asian code pages
        data = decode(data[declared.end() :], declared[1].decode())[0].encode(errors="replace")
    depth = count = 0
    element = Element("")
    try:
        for event, element in iterparse(io.BytesIO(data), ("start", "end")):
            depth += 1 if event == "start" else -1
            if event == "start":
                count += 1
                limits.refuse_beyond(depth, limits.MAX_XML_DEPTH, "levels of nesting")
                limits.refuse_beyond(count, limits.MAX_XML_ELEMENTS, "XML elements")
            else:
                element.tag = element.tag.rpartition("}")[2]
    except AnalysisError:
        raise
    except DefusedXmlException:
        raise AnalysisError("It declares XML entities, which ThermoML never needs.") from None
    except (ParseError, LookupError, ValueError) as error:
        raise AnalysisError(f"It is not well-formed XML: {error}.") from None
    return element
