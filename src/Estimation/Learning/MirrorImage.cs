using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>
/// A receiver whose I and Q are unequal adds κ·conj(y) to its signal y. Off the centre frequency that image is
/// independent of its source, so it brings an eigenvalue of its own, as a weak source from the opposite direction
/// would. Only E[y²], which gives κ, tells the two apart.
/// </summary>
internal sealed class MirrorImage(ArrayModel model)
{
    // The samples that the means remember.
    private const double Memory = 1e6;

    // A larger κ is no receiver's fault, but a signal with E[y²] of its own, such as AM on the centre frequency.
    private const double LargestImagePower = 0.03;

    // So many times the variance of its estimate is taken off each κ².
    private const double Chance = 4;

    // A source is an image when the power that it adds outside the other sources' responses is within this multiple of
    // the image's.
    private const double Margin = 1.5;

    // Even a fit that takes an image for a close neighbour of its source makes it this many times weaker.
    private const double Weaker = 3;

    private Complex[] squares = [];
    private double[] powers = [];
    private double samples;

    public void Observe(IqProducts products)
    {
        if (powers.Length != products.Powers.Length)
        {
            squares = new Complex[products.Powers.Length];
            powers = new double[products.Powers.Length];
            samples = 0;
        }

        // Each dwell counts by its samples and not by its level, so that one loud burst does not outweigh the rest.
        var level = 0.0;
        foreach (var power in products.Powers)
            level += power;
        if (!(level > 0 && double.IsFinite(level)))
            return;
        samples = Math.Min(samples + products.Samples, Memory);
        var share = products.Samples / samples;
        var weight = share / level;
        for (var m = 0; m < powers.Length; m++)
        {
            squares[m] = (1 - share) * squares[m] + weight * products.Squares[m];
            powers[m] = (1 - share) * powers[m] + weight * products.Powers[m];
        }
    }

    /// <summary>Whether the receivers' images of the other sources explain this one.</summary>
    public bool Explains(SceneFitter fitter, Scene scene, int source)
    {
        int[] stronger =
        [
            .. Enumerable
                .Range(0, scene.Count)
                .Where(k => scene.Power(k) > Weaker * scene.Power(source))
                .OrderByDescending(scene.Power),
        ];
        if (stronger.Length == 0 || Imbalances() is not { } imbalances)
            return false;

        var claimed = 0.0;
        var explained = 0.0;
        for (var l = 0; l < fitter.Looks.Length; l++)
        {
            if (Image(fitter.Looks[l], imbalances) is not { } image)
                return false;
            var seen = fitter.Model(l, scene);
            var others = new ComplexMatrix(scene.Count, image.Rows);
            foreach (var other in stronger.Take(image.Rows - 1))
                seen.Vector(other * scene.Polarizations).CopyTo(others.Row(other));
            claimed +=
                scene.Power(source)
                * Subspace.PowerOutside(Subspace.Beams(others), seen.Vector(source * scene.Polarizations));
            explained += image.Trace();
        }
        return claimed < Margin * explained;
    }

    /// <summary>Each receiver's κ, or null while none is beyond chance.</summary>
    private Complex[]? Imbalances()
    {
        Complex[]? imbalances = null;
        for (var m = 0; m < powers.Length; m++)
        {
            var measured = squares[m] / (2 * powers[m]);
            var beyondChance = measured.Power() - Chance / (2 * samples);
            if (beyondChance is > 0 and < LargestImagePower)
                (imbalances ??= new Complex[powers.Length])[m] = measured * Math.Sqrt(beyondChance / measured.Power());
        }
        return imbalances;
    }

    private ComplexMatrix? Image(Look look, Complex[] imbalances)
    {
        if (look.Dwell.Iq?.Covariance is not { } received)
            return null;
        var image = ComplexMatrix.Create(received.Rows, received.Rows, (i, j) =>
            imbalances[i] * (received[i, j] * imbalances[j]).Conjugate()
        );
        return look.Network.Whitener.Sandwich(model.IsEmulated ? look.Dwell.Setting.Matrix.Phi.Sandwich(image) : image);
    }
}
