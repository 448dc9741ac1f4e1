"""`python -m beltguard`."""

from beltguard._cli import main

main()
