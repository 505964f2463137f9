from mouse_arm.cli.main import main

raise SystemExit(main())
