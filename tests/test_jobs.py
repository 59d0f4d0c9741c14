"""The tool's selections and Gauss rules, against SciPy."""

import json
import unittest

from harness import Case, np, numbers
from scipy.signal.windows import dpss
from scipy.special import roots_hermitenorm, roots_laguerre, roots_legendre


class Jobs(Case):
    def test_gauss_has_tiny_weights(self):
        nodes, weights = roots_hermitenorm(120)
        line = f"gauss --matrix hermite:120 --mass {weights.sum()!r}"
        printed = np.loadtxt(self.tool(line).stdout.splitlines(), delimiter=",")
        np.testing.assert_allclose(printed, np.c_[nodes, weights], rtol=1e-11)
        self.tool(line + " -o rule.npy")
        np.testing.assert_array_equal(np.load("rule.npy"), printed)

    def test_gauss_gives_the_rule_of_the_name(self):
        for name, mass, rule in ("legendre", 2, roots_legendre), ("laguerre", 1, roots_laguerre):
            for n in 1, 3, 40:
                lines = self.tool(f"gauss --matrix {name}:{n} --mass {mass}").stdout.splitlines()
                nodes, weights = np.loadtxt(lines, delimiter=",", ndmin=2).T
                np.testing.assert_allclose(nodes, rule(n)[0], rtol=1e-12, atol=1e-15)
                np.testing.assert_allclose(weights, rule(n)[1], rtol=1e-11)

    def test_gauss_refuses_a_bad_mass_and_its_own_input(self):
        self.tool("generate legendre:4 -o T.csv")
        for flags in "--mass 0", "--mass nan", "--mass 1,5", "-o ./T.csv", "--check":
            self.tool(f"gauss T.csv {flags}", status=2)

    def test_a_few_tapers_are_found_directly(self):
        done = self.tool("solve --matrix slepian:3000 --index 1:8 --vectors Q.npy --stats=json")
        self.assertEqual(json.loads(done.stderr)["selected_directly"], 1)
        np.testing.assert_allclose(abs(np.load("Q.npy")), abs(dpss(3000, 4, 8).T), atol=1e-9)

    def test_a_well_has_its_levels_and_a_positive_ground_state(self):
        done = self.tool("solve --matrix well:20000 --range 0:3 --vectors Q.npy --check")
        np.testing.assert_allclose(numbers(done.stdout), [0.5, 1.5, 2.5], atol=1e-6)
        self.assertGreater(np.load("Q.npy")[:, 0].min(), -1e-17)


unittest.main()
