package scheme

import "slices"

// forParticles lists schemes that were made for a kinetic and a potential term.
func forParticles() []Entry {
	const (
		sampling = "Blanes, Casas and Sanz-Serna 2014"
		gradient = "Omelyan, Mryglod and Folk 2002"
	)
	return []Entry{
		{
			Name: "nystrom8", Aliases: []string{"rkn8"}, Order: 4, NystromOrder: 8,
			Summary: "Nyström, 19 stages, K outermost (A19)", Source: "Blanes, Casas and Escorihuela-Tomàs 2022",
			build: func() []item {
				return driftOutermost(upToCentre(`
					505805/10^7 0.129478606560536730662493794395
					149999/10^6 0.222257260092671143423043559581
					-0.0551795510771615573511026950361 -0.057751489332514720475702324632
					0.423755898835337951482264998051 -0.0578312262103924910221345032763
					-0.213495353584659048059672194633 0.103087297437175356747933252265
					-0.0680769774574032619111630736274 -0.140819612554090768205554103887
					0.227917056974013435948887201671 0.0234462603492826276699713718626
					-0.235373619381058906524740047732 0.134854517356684096617882205068
					0.387413869179878047816794031058 0.0287973821073779306345172160211
					-0.167540823488946661401268219751`))
			},
		},
		{
			Name: "bcss2", Order: 2,
			Summary: "for Hamiltonian Monte Carlo, two stages", Source: sampling,
			build: func() []item { return kickOutermost(upToCentre("(3-sqrt(3))/6 1/2")) },
		},
		{
			Name: "bcss3", Order: 2,
			Summary: "for Hamiltonian Monte Carlo, three stages", Source: sampling,
			build: func() []item {
				return kickOutermost(upToCentre("0.11888010966548 0.29619504261126 1/2-0.11888010966548"))
			},
		},
		{
			Name: "bcss4", Order: 2,
			Summary: "for Hamiltonian Monte Carlo, four stages", Source: sampling,
			build: func() []item {
				return kickOutermost(upToCentre(`
					0.071353913450279725904 1916678/10000000
					0.268548791161230105820 1/2-1916678/10000000`))
			},
		},
		{
			Name: "omelyan-gradient4", Order: 4, Terms: []string{"A", "B"},
			Summary: "three stages and a force gradient, positive weights", Source: gradient,
			build: func() []item {
				const theta, lambda, chi = "0.08935804763220157", "0.2470939580390842", "0.006938106540706989"
				items := driftOutermost(upToCentre(theta + " " + lambda + " 1/2-" + theta))
				return slices.Insert(items, len(items)/2, forceGradient("-"+chi)...)
			},
		},
		{
			Name: "omelyan-gradient6", Order: 4, NystromOrder: 6, Terms: []string{"A", "B"},
			Summary: "five stages and three force gradients", Source: gradient,
			build: func() []item {
				const rho, theta = "0.1097059723948682", "0.4140632267310831"
				weights := rho + " 0.2693315848935301 " + theta + " 1.1319803486515564 1/2-" + theta + "-" + rho
				items := driftOutermost(upToCentre(weights))
				outer, centre := forceGradient("-0.0008642161339706166"), forceGradient("0.01324638643416052")
				return slices.Concat(items[:1], outer, items[1:5], centre, items[5:9], outer, items[9:])
			},
		},
	}
}
