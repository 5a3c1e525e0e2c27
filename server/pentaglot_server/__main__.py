import sys

from pentaglot_server.cli.main import main

sys.exit(main())
