from hetmoran_cli.cli import main

main()
