"""Reads and edits SDF files."""

import math
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring

from .errors import BadInput


def parse(text: str | bytes, source: Path) -> Element:
    try:
        root = fromstring(text)
    except ParseError as error:
        raise BadInput(f"{source}: it is not XML: {error}") from None
    for uri in root.iter("uri"):
        target = (uri.text or "").strip()
        if target.startswith(("http://", "https://")):
            raise BadInput(f"{source}: Gazebo runs with no network, so it cannot fetch {target}. "
                           "Download that, and give its path")
        # Gazebo is given a copy in another folder.
        if target and (source.parent / target).exists():
            uri.text = str((source.parent / target).resolve())
    return root


def read(path: Path) -> Element:
    try:
        return parse(path.read_bytes(), path)
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None


def positive_number(parent: Element, path: str, default: float, source: Path) -> float:
    text = parent.findtext(path)
    try:
        value = default if text is None else float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise BadInput(f"{source}: <{parent.tag}> needs a <{path}> above 0")
    return value


def child(parent: Element, tag: str) -> Element:
    """The first child with this tag, which is made if there is none."""
    found = parent.find(tag)
    return SubElement(parent, tag) if found is None else found


def put(parent: Element, **values: object) -> None:
    for tag, value in values.items():
        child(parent, tag).text = str(value)


def find_system(parent: Element, name: str) -> Element | None:
    """Goes by the class's own name, since older files have it in the `ignition` namespace."""
    plugins = parent.findall("plugin")
    return next((p for p in plugins if p.get("name", "").endswith(f"::{name}")), None)
