"""Jobs, and spreading them over workers. A job asks its method, and never names one."""
