from vaplan.cli import main

raise SystemExit(main())
