from aligncli.cli import main

main()
