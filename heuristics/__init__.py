"""Search: the nested genetic algorithms and their inner routers."""
