handoff_layer(encoding BELOW models)
