"""From a config to a study that is ready to run. docs/config.md is the reference.

`Node` (text.py) -> `Config` (document.py) -> `View` (view.py) -> `Study` (cells.py)
"""
