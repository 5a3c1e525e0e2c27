"""The `pentaglot` command."""
