"""`python -m temperino`"""

from temperino.cli.main import main

main()
