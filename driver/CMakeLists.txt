handoff_layer(driver BELOW report)
