"""XML from anywhere, parsed within limits and with no entities."""

from __future__ import annotations

import io
from xml.etree.ElementTree import Element, ParseError

from analysis.errors import AnalysisError
from analysis.files import limits

_BEFORE_FIRST_TAG = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks, and space in any encoding


def is_xml(data: bytes) -> bool:
    return data[:1000].lstrip(_BEFORE_FIRST_TAG).startswith(b"<")


def parse_xml(data: bytes) -> Element:
    """The root, with namespaces taken off the tags."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    if b"\0" not in data[:10]:
        data = data.lstrip(_BEFORE_FIRST_TAG)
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
