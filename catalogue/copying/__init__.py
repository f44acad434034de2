"""Copy cataloguing: searching other libraries over Z39.50 and SRU."""
