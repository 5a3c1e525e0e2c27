"""Workspace folders, on disk and on the wire."""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def change_folders(server, added=(), removed=()):
    added, removed = ([{"uri": uri, "name": ""} for uri in uris] for uris in (added, removed))
    server.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": added, "removed": removed}})
