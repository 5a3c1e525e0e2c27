"""What the language server knows of the editor, its documents and its folders."""
