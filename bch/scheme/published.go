package scheme

import "fmt"

// Each source names the publication and then, after "from", the public repository
// from which the digits were taken.
const (
	pyhamsys          = ", from cchandre/pyhamsys"
	ordinaryDiffEq    = ", from SciML/OrdinaryDiffEq.jl"
	contactIntegrator = ", from mseri/contact-integrators"
	beamTracking      = ", from bmad-sim/BeamTracking.jl"

	yoshida    = "Yoshida 1990"
	suzuki     = "Suzuki 1990"
	kahanLi    = "Kahan and Li 1997" + ordinaryDiffEq
	mcLachlan  = "McLachlan 1995" + pyhamsys
	omelyan    = "Omelyan, Mryglod and Folk 2002" + pyhamsys
	blanesMoan = "Blanes and Moan 2002" + pyhamsys
	blanesABA  = "Blanes, Casas, Farrés, Laskar, Makazaga and Murua 2013" + pyhamsys
)

// extendedForestRuth builds Omelyan's schemes from his parameters ξ, λ and χ.
func extendedForestRuth(xi, lambda, chi string) []item {
	return mirrored(fmt.Sprintf("%[1]s 1/2-(%[2]s)-%[1]s %[2]s+%[1]s+(%[3]s)-1/2 1/2-(%[3]s)-%[1]s", xi, lambda, chi))
}

// mcLachlanTwo is the weight 0.19318… at which the leading error is least.
const mcLachlanTwo = "((2*sqrt(326)-36)^(1/3)+6-2*(2*sqrt(326)-36)^(-1/3))/12"

// published lists the schemes with fixed weights. Symmetric ones give their first half, from the outside in.
func published() []Entry {
	return []Entry{
		{
			Name: "lie-trotter", Aliases: []string{"lie", "trotter"}, Order: 1,
			Summary: "each term once", Source: "Trotter 1959",
			build: func() []item { return LieTrotter().items },
		},
		{
			Name: "strang", Aliases: []string{"verlet", "leapfrog"}, Order: 2,
			Summary: "a sweep and its adjoint", Source: "Strang 1968",
			build: func() []item { return Strang().items },
		},
		{
			Name: "mclachlan2", Order: 2,
			Summary: "least leading error with two stages", Source: mcLachlan,
			build: func() []item { return mirrored(mcLachlanTwo + " 1/2-" + mcLachlanTwo) },
		},
		{
			Name: "ruth3", Aliases: []string{"ruth"}, Order: 3,
			Summary: "rational weights, not symmetric", Source: "Ruth 1983" + ordinaryDiffEq,
			build: func() []item { return twoTerm("7/24 2/3 3/4 -2/3 -1/24 1") },
		},
		{
			Name: "yoshida4", Aliases: []string{"triple-jump"}, Order: 4,
			Summary: "triple jump, exact weights", Source: yoshida,
			build: func() []item { return Yoshida4().items },
		},
		{
			Name: "forest-ruth", Order: 4,
			Summary: "the same map as the triple jump", Source: "Forest and Ruth 1990" + pyhamsys,
			build: func() []item { return mirrored("1/(2-2^(1/3))/2 1/(2-2^(1/3))/2 1/2-1/(2-2^(1/3))") },
		},
		{
			Name: "mclachlan4", Order: 4,
			Summary: "five stages, exact weights", Source: mcLachlan,
			build: func() []item {
				return mirrored(`
					(14-sqrt(19))/108 (146+5*sqrt(19))/540 (-23-20*sqrt(19))/270 (-2+10*sqrt(19))/135 1/5`)
			},
		},
		{
			Name: "omelyan-pefrl", Aliases: []string{"pefrl"}, Order: 4,
			Summary: "position-extended Forest-Ruth, K outermost", Source: omelyan,
			build: func() []item {
				return driftOutermost(extendedForestRuth(
					"0.1786178958448091", "-0.2123418310626054", "-0.06626458266981849"))
			},
		},
		{
			Name: "omelyan-vefrl", Aliases: []string{"vefrl"}, Order: 4,
			Summary: "velocity-extended Forest-Ruth", Source: omelyan,
			build: func() []item {
				return extendedForestRuth(
					"0.1644986515575760", "-0.02094333910398989", "1.235692651138917")
			},
		},
		{
			Name: "blanes-moan4", Aliases: []string{"bm4"}, Order: 4,
			Summary: "six stages, optimised", Source: blanesMoan,
			build: func() []item {
				return mirrored(`
					0.0792036964311957 0.1303114101821663 0.2228614958676077 -0.3667132690474257
					0.3246481886897062 0.1096884778767498`)
			},
		},
		{
			Name: "blanes-moan6", Aliases: []string{"bm6"}, Order: 6,
			Summary: "ten stages, optimised", Source: blanesMoan,
			build: func() []item {
				return mirrored(`
					0.050262764400392 0.098553683500650 0.314960616927694 -0.447346482695478
					0.492426372489876 -0.425118767797691 0.237063913978122 0.195602488600053
					0.346358189850727 -0.362762779254345`)
			},
		},
		{
			Name: "blanes-moan-rkn4b", Aliases: []string{"rkn4b"}, Order: 4,
			Summary: "Nyström, six stages", Source: blanesMoan,
			build: func() []item {
				return mirrored(`
					0.082984406417405 0.162314550766866 0.233995250731502 0.370877414979578
					-0.409933719901926 0.059762097006575`)
			},
		},
		{
			Name: "blanes-moan-rkn6b", Aliases: []string{"rkn6b"}, Order: 4, NystromOrder: 6,
			Summary: "Nyström, eleven stages", Source: blanesMoan,
			build: func() []item {
				return mirrored(`
					0.041464998518262 0.081764777428009 0.116363894490058 0.174189903309500
					-0.214196095413653 0.087146882788236 -0.011892898486655 -0.234438862575420
					0.222927475154732 0.134281397641196 0.102388527145735`)
			},
		},
		{
			Name: "blanes-moan-rkn6a", Aliases: []string{"rkn6a"}, Order: 4, NystromOrder: 6,
			Summary: "Nyström, fourteen stages, K outermost", Source: blanesMoan,
			build: func() []item {
				return driftOutermost(mirrored(`
					0.0378593198406116 0.053859832783850 0.048775800318585 0.135207369686421
					-0.161075257952980 0.104540892120091 0.209700510951356 -0.204785822176643
					0.074641362659228 0.069119764509130 0.037297935860413 0.291269757886391
					-0.300064001014902 0.103652534528448`))
			},
		},
		{
			Name: "aba104", Order: 4, GeneralisedOrder: []int{10, 4},
			Summary: "for A + εB, A outermost", Source: blanesABA,
			build: func() []item {
				return mirrored(`
					0.04706710064597251 0.07181481672222451 0.1129421186948636 0.128108341856638
					0.1545976638231982 -0.4278843305285221 0.4133542887856252`)
			},
		},
		{
			Name: "aba864", Order: 4, GeneralisedOrder: []int{8, 6, 4},
			Summary: "for A + εB, A outermost", Source: blanesABA,
			build: func() []item {
				return mirrored(`
					0.07113342649822312 0.1119502609739741 0.129203166982666 0.1815796929159088
					0.3398320688569059 -0.3663966873688647 0.03269807114118675`)
			},
		},
		{
			Name: "aba1064", Order: 4, GeneralisedOrder: []int{10, 6, 4},
			Summary: "for A + εB, A outermost", Source: blanesABA,
			build: func() []item {
				return mirrored(`
					0.03809449742241219 0.05776438341466301 0.08753433270225074 0.116911820440748
					0.0907158752847932 0.1263544726941979 0.3095552309573282 -0.3269306129163933`)
			},
		},
		{
			Name: "yoshida6", Aliases: []string{"yoshida6a"}, Order: 6,
			Summary: "solution A, seven Strang steps", Source: yoshida + contactIntegrator,
			build: func() []item {
				return strangSteps(withMiddle(readWeights(`
					0.784513610477560 0.235573213359357 -1.17767998417887`)))
			},
		},
		{
			Name: "yoshida6b", Order: 6,
			Summary: "solution B", Source: yoshida + contactIntegrator,
			build: func() []item {
				return strangSteps(withMiddle(readWeights(`
					1.43984816797678 0.00426068187079180 -2.13228522200144`)))
			},
		},
		{
			Name: "yoshida6c", Order: 6,
			Summary: "solution C", Source: yoshida + contactIntegrator,
			build: func() []item {
				return strangSteps(withMiddle(readWeights(`
					1.44778256239930 -2.14403531630539 0.00152886228424922`)))
			},
		},
		{
			Name: "yoshida8", Aliases: []string{"yoshida8d"}, Order: 8,
			Summary: "solution D, fifteen Strang steps", Source: yoshida + beamTracking,
			build: func() []item {
				return strangSteps(withMiddle(readWeights(`
					0.914844246229740 0.253693336566229 -1.44485223686048 -0.158240635368243
					1.93813913762276 -1.96061023297549 0.102799849391985`)))
			},
		},
		{
			Name: "kahan-li6", Order: 6,
			Summary: "nine Strang steps", Source: kahanLi,
			build: func() []item {
				return strangSteps(palindrome(readWeights(`
					0.39216144400731413927925056 0.33259913678935943859974864 -0.70624617255763935980996482
					0.08221359629355080023149045 0.79854399093482996339895035`)))
			},
		},
		{
			Name: "kahan-li8", Order: 8,
			Summary: "seventeen Strang steps", Source: kahanLi,
			build: func() []item {
				return strangSteps(palindrome(readWeights(`
					0.13020248308889008087881763 0.56116298177510838456196441 -0.38947496264484728640807860
					0.15884190655515560089621075 -0.39590389413323757733623154 0.18453964097831570709183254
					0.25837438768632204729397911 0.29501172360931029887096624 -0.60550853383003451169892108`)))
			},
		},
	}
}
