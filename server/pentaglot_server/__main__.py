"""`python -m pentaglot_server`"""

import sys

from pentaglot_server.cli.main import command_line

sys.exit(command_line())
