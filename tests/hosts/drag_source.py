"""A window from which the given file can be dragged, as from a file manager."""

import sys
from pathlib import Path

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("Gdk", "3.0")
from gi.repository import Gdk, Gtk


def offer(_widget: Gtk.Widget, _context: Gdk.DragContext, data: Gtk.SelectionData, *_: int) -> None:
    data.set_uris([Path(sys.argv[1]).as_uri()])


def main() -> None:
    window, source = Gtk.Window(title="drag source"), Gtk.EventBox()
    source.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
    source.drag_source_add_uri_targets()
    source.connect("drag-data-get", offer)
    window.add(source)
    window.set_default_size(120, 120)
    window.move(2000, 100)
    window.show_all()
    Gtk.main()


if __name__ == "__main__":
    main()
