from hra_api.cli import main

main()
