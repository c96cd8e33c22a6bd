"""Files in, microvolts out: readers, channel identity, gaps and montages."""
