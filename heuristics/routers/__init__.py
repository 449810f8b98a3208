"""The built-in inner routers. Each is a function from a `RoutingTask` to an order."""
