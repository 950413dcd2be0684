"""What a store holds besides its image, such as labels and `omero`, and how it outlives that image."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_METADATA = ("zarr.json", ".zattrs", ".zgroup", ".zmetadata")


def _document(store: Path) -> tuple[Path, dict[str, Any], dict[str, Any]]:
    """The file of a group's attributes, its contents, and the attributes within those."""
    path = store / "zarr.json" if (store / "zarr.json").exists() else store / ".zattrs"
    document = json.loads(path.read_bytes()) if path.exists() else {}
    return path, document, document.setdefault("attributes", {}) if path.name == "zarr.json" else document


@dataclass(frozen=True)
class Companions:
    groups: list[Path]
    ome: dict[str, Any]  # entries beside `multiscales`
    attributes: dict[str, Any]  # and those outside OME's own
    is_zarr_2: bool

    @staticmethod
    def of(store: Path) -> "Companions":
        path, _, attributes = _document(store)
        ome = attributes.pop("ome", None) or {
            key: attributes.pop(key) for key in {"multiscales", "omero"} & {*attributes}
        }
        levels = {Path(level["path"]).parts[0] for image in ome.pop("multiscales", []) for level in image["datasets"]}
        ome.pop("version", None)
        groups = [entry for entry in sorted(store.iterdir()) if entry.name not in (*levels, *_METADATA)]
        return Companions(groups, ome, attributes, path.name == ".zattrs")

    def version_for(self, wanted: str | None) -> str:
        """Groups are copied as they are, so their format of Zarr must stay."""
        own = "0.4" if self.is_zarr_2 else "0.5"
        folders = [group.name for group in self.groups if group.is_dir()]
        if folders and wanted is not None and (wanted == "0.4") != self.is_zarr_2:
            raise ValueError(
                f"version is {wanted!r}; to keep the store's {', '.join(folders)} it must be {own!r}. "
                "For another, write a new store."
            )
        return wanted or (own if folders else "0.5")

    def add_to(self, draft: Path) -> None:
        for group in self.groups:
            if group.is_dir() and not group.is_symlink():
                shutil.copytree(group, draft / group.name, symlinks=True)
            else:
                shutil.copy2(group, draft, follow_symlinks=False)
        path, document, attributes = _document(draft)
        attributes.get("ome", attributes).update(self.ome)
        attributes.update(self.attributes)
        # A summary of the metadata would hide what has been added.
        document.pop("consolidated_metadata", None)
        (draft / ".zmetadata").unlink(missing_ok=True)
        path.write_text(json.dumps(document, indent=2))
