"""Keeps labs' widgets out of saved notebooks.

A saved widget has no kernel behind it, and opens as "model not found". Without it, the lab's
still picture shows. Widgets of a student's own are left alone.
"""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
LAB_MARK = "expricing_lite"  # the key, in an output's metadata, that says a lab made it


def drop_lab_widgets(notebook: dict[str, Any]) -> None:
    for cell in notebook.get("cells", ()):
        if "outputs" in cell:
            cell["outputs"] = [output for output in cell["outputs"] if _keep_still_part(output)]


def _keep_still_part(output: dict[str, Any]) -> bool:
    if output.get("metadata", {}).pop(LAB_MARK, None) is None:
        return True
    output["data"].pop(WIDGET_VIEW, None)
    return bool(output["data"])


def before_save(model: dict[str, Any], **_: Any) -> None:
    """A `pre_save_hook` for the Jupyter server."""
    if model.get("type") == "notebook" and isinstance(model.get("content"), dict):
        drop_lab_widgets(model["content"])
        # Nothing reads Python's version, and it would make git see an unedited lesson as changed.
        model["content"].get("metadata", {}).get("language_info", {}).pop("version", None)
