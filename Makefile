# The scripts do the work, so that they also run where make is missing.
.PHONY: demo test setup

demo test setup:
	@scripts/$@.sh
