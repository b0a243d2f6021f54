"""The one place where a whole machine is judged against its criteria and limits."""
