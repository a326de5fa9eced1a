package optimize

var tuned = map[string]map[string]map[string]float64{}
