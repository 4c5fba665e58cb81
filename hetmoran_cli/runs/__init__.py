"""One `simulate` or `select`: config → scenario → engine → result."""
