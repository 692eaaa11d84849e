//! Every figure: its place in the paper, the data that it uses, and what draws it.

use super::super::Set::{Ants, Predator, ReplicaTypes, Sticklebacks, Zebrafish};
use super::{PaperFigure, ants, rule, sticklebacks, zebrafish};

pub(in crate::paper) const FIGURES: [PaperFigure; 28] = [
    PaperFigure {
        number: "1B",
        title: "The common rule",
        uses: &[],
        draw: rule::regimes,
        caption: "The chance of choosing x under Eq. 3. Below τ it climbs steeply across the diagonal. Above τ both \
                  options look good, and a plateau at one half opens between two edges. The paper states no values \
                  for this figure, so these are ours.",
    },
    PaperFigure {
        number: "1C",
        title: "Three kinds of rule",
        uses: &[],
        draw: rule::three_kinds,
        caption: "With k = 0 the edges of the plateau run along the axes, and animals count up to a limit. For k \
                  between 0 and 1 they fan out, which is Weber's law. With k = 1 there is no plateau and no τ, and \
                  only the difference between the counts matters.",
    },
    PaperFigure {
        number: "2B",
        title: "Zebrafish: the surface",
        uses: &[Zebrafish],
        draw: zebrafish::surface,
        caption: "The share of time at x for each pair of counts, beside Eq. 3 at the paper's values. Colour takes \
                  the place of the paper's third axis.",
    },
    PaperFigure {
        number: "2C",
        title: "Zebrafish: the curves",
        uses: &[Zebrafish],
        draw: zebrafish::lines,
        caption: "The same shares, with a curve of Eq. 3 for each number of fish at y. The curves level off after \
                  about three fish at x. The bars are 95% intervals, about twice as long as the paper's standard \
                  errors.",
    },
    PaperFigure {
        number: "3A",
        title: "Ants: all counts",
        uses: &[Ants],
        draw: ants::part::<0>,
        caption: "The chance of turning towards x, by Eq. 4 and in the data. Random turns keep it between about 0.2 \
                  and 0.8.",
    },
    PaperFigure {
        number: "3B",
        title: "Ants: low counts",
        uses: &[Ants],
        draw: ants::part::<1>,
        caption: "The corner of Fig. 3A in which the plateau begins.",
    },
    PaperFigure {
        number: "3C",
        title: "Ants: relative difference",
        uses: &[Ants],
        draw: ants::part::<2>,
        caption: "The same against the total N and the relative difference ΔN/N. Where Weber's law holds, the \
                  colours form level stripes; towards low N they fade. The data are pooled in five bands to a decade \
                  of N.",
    },
    PaperFigure {
        number: "3D",
        title: "Ants: Weber's law and its limit",
        uses: &[Ants],
        draw: ants::part::<3>,
        caption: "A straight line is fitted to the choices in each band of N, and to what Eq. 4 expects of the same \
                  conditions. Weber's law makes its slope fall as 1/N. At low N the slope levels off instead. The \
                  axis cannot show a slope at or below 0.",
    },
    PaperFigure {
        number: "4A",
        title: "Sticklebacks: examples",
        uses: &[Sticklebacks, Predator, ReplicaTypes],
        draw: sticklebacks::examples,
        caption: "How groups ended up split in one set-up of each kind, with the paper's three fits. The band holds \
                  95% of what chance would give for k = 1. Fig. S7 has every set-up.",
    },
    PaperFigure {
        number: "4B",
        title: "Sticklebacks: three rules that look alike",
        uses: &[Sticklebacks],
        draw: sticklebacks::explored,
        caption: "The paper's three fits. They differ most beyond the triangle, which no fish of these experiments \
                  gets to see.",
    },
    PaperFigure {
        number: "S1",
        title: "The counting limit",
        uses: &[],
        draw: rule::counting_limit,
        caption: "With k = 0, an option looks 95% good once α animals are at it (A), and further ones change little. \
                  α stays small over a wide range of a and s (B).",
    },
    PaperFigure {
        number: "S2",
        title: "Zebrafish: which values fit",
        uses: &[Zebrafish],
        draw: zebrafish::robustness,
        caption: "The misfit over a and s at k = 0 (A), and along k with a and s at the paper's values (B). The star \
                  is the lowest point of each slice.",
    },
    PaperFigure {
        number: "S3a",
        title: "Following any fish",
        uses: &[Zebrafish],
        draw: zebrafish::follow,
        caption: "A fish that follows one of the others, or else moves at random (dashed), beside Eq. 3 (solid). The \
                  paper gives no chance of following, so this is the one that comes nearest to Eq. 3.",
    },
    PaperFigure {
        number: "S3b",
        title: "Following near fish",
        uses: &[Zebrafish],
        draw: zebrafish::follow_near,
        caption: "A fish that follows those on its own side far more readily than those on the other (dashed), at \
                  the paper's values, beside Eq. 3 (solid).",
    },
    PaperFigure {
        number: "S3c",
        title: "Following near fish: distance from Eq. 3",
        uses: &[],
        draw: zebrafish::distances,
        caption: "In each cell, the model of Fig. S3b is fitted to Eq. 3 with that a and s and with k = 0, on the \
                  conditions of the built-in zebrafish design. The colour is the root mean square difference that \
                  remains.",
    },
    PaperFigure {
        number: "S3d",
        title: "Following near fish: counting limit",
        uses: &[],
        draw: zebrafish::counting_limits,
        caption: "The same fits with p_far = 0. The colour is (1 − p_none)/p_close, the count beyond which more fish \
                  change nothing. It is kept between 1 and 10, since the design can tell nothing outside them.",
    },
    PaperFigure {
        number: "S4",
        title: "The same side only",
        uses: &[Zebrafish],
        draw: zebrafish::same_side,
        caption: "A fish that tells only none, one and several companions apart (dashed), beside Eq. 3 (solid). It \
                  cannot prefer many fish to two, and so misses the curve for two fish at y.",
    },
    PaperFigure {
        number: "S5",
        title: "Ants without random turns",
        uses: &[Ants],
        draw: ants::without_noise,
        caption: "Fig. 3 with p_rand = 0. The plateau and its edges stay where they were, but the choices outside it \
                  become too certain.",
    },
    PaperFigure {
        number: "S6",
        title: "Ants: which values fit",
        uses: &[Ants],
        draw: ants::robustness,
        caption: "The misfit over a and s (A), and over k and p_rand (B), with the other two at the paper's values. \
                  It is the root of the mean squared error that the paper shows, and so has the same valleys.",
    },
    PaperFigure {
        number: "S7a",
        title: "Sticklebacks: like options",
        uses: &[Sticklebacks],
        draw: |study| sticklebacks::histograms(study, Sticklebacks),
        caption: "Every set-up with plain replicas, and the paper's fits for three values of k. The band holds 95% \
                  of what chance would give for k = 1.",
    },
    PaperFigure {
        number: "S7b",
        title: "Sticklebacks: types of replica",
        uses: &[ReplicaTypes],
        draw: |study| sticklebacks::histograms(study, ReplicaTypes),
        caption: "One replica goes each way, and each type has the reliability that the paper gives it (Eq. S23). A \
                  replica with no type named counts as a real fish.",
    },
    PaperFigure {
        number: "S7c",
        title: "Sticklebacks: a predator",
        uses: &[Predator],
        draw: |study| sticklebacks::histograms(study, Predator),
        caption: "A predator waits at x, so the options differ before any fish has chosen (Eq. S22). For k = 0.5 and \
                  k = 0, a_x and a_y are exchanged with respect to the paper's caption, whose values would send a \
                  lone fish to the predator nine times in ten.",
    },
    PaperFigure {
        number: "S8",
        title: "Sticklebacks: which values fit",
        uses: &[Sticklebacks, Predator, ReplicaTypes],
        draw: sticklebacks::robustness,
        caption: "The misfit along s, along a, and over a_x and a_y with the predator; a row for each k, with all \
                  else at the paper's values. Lower is better, so the paper's peaks are valleys here.",
    },
    PaperFigure {
        number: "S9",
        title: "Zebrafish: other models",
        uses: &[Zebrafish],
        draw: zebrafish::rivals,
        caption: "Four earlier models (A to D) and Eq. 3 (E), all at the paper's values and not fitted again. With \
                  two fish at y (F), only Eq. 3 levels off. To fit and rank them, use shoalscan compare.",
    },
    PaperFigure {
        number: "S10A",
        title: "Ants under the sticklebacks' model",
        uses: &[Ants],
        draw: ants::logistic,
        caption: "Fig. 3 with a rule that heeds only the difference between the counts. It has no plateau, and its \
                  transition narrows in ΔN/N as N grows.",
    },
    PaperFigure {
        number: "S10B",
        title: "Sticklebacks under the ants' model",
        uses: &[Sticklebacks],
        draw: sticklebacks::weber,
        caption: "Fig. S7a with a rule that heeds only the relative difference, and with Eq. 3 for comparison.",
    },
    PaperFigure {
        number: "S13",
        title: "Options that differ",
        uses: &[],
        draw: rule::asymmetric,
        caption: "Eq. S22, where x looks better than y before any animal has chosen. The transition point leaves the \
                  diagonal (Eq. S29).",
    },
    PaperFigure {
        number: "S14",
        title: "The two regimes",
        uses: &[],
        draw: rule::regions,
        caption: "The lines of Eq. S28 cross at τ. In region 1 both options look good, and the choice is even. In \
                  region 2 neither does, and it depends on the difference between the counts (Eq. S30).",
    },
];
