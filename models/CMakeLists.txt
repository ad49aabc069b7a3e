handoff_layer(models BELOW support)
