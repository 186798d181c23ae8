from weldsif.ui.app import main

main()
