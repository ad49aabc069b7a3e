handoff_layer(models)
