using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>
/// Learns the level of the noise at each antenna and each receiver, as further parameters of the likelihood. Their
/// gradient and information add up from fit to fit, and the levels move only once that sum is beyond chance.
/// </summary>
internal sealed class NoiseLearner
{
    // Beyond this many levels the work would hold up the stream.
    private const int MostLevels = 160;

    // The weight that the sums keep at each further fit.
    private const double Memory = 0.97;

    // Noise says nothing of the receivers unless it lies this far above the rounding of the samples.
    private const double AboveRounding = 10;

    // One step changes a level by at most this factor, and no level leaves this range.
    private const double LongestStep = 10;
    public const double Lowest = 1e-5;
    private const double Highest = 1e4;

    // A step that would take a level this far, and so well below 0, is explaining a source that the fit lacks.
    private const double Impossible = 1.3;

    // Keeps levels that no look can tell apart from taking large and opposite steps.
    private const double PriorInformation = 4;
    private const double Damping = 1e-7;

    // Behind a static network, uneven noise can mimic a source of up to this significance, or more in a poor fit.
    private const double Faint = 35;

    private readonly ArrayModel model;
    private readonly LearntArray array;
    private readonly ParameterSet sceneParameters = new();
    private readonly Slopes slopes = new();
    private readonly MeanResidual lasting = new(Memory);
    private readonly (Kind Kind, int Index)[] levels;
    private readonly double[] gradient;
    private readonly double[] information;
    private double fits;
    private double misfit;
    private double freedom;

    public NoiseLearner(ArrayModel model, LearntArray array)
    {
        this.model = model;
        this.array = array;
        var antennas = model.Hardware.Antennas;
        var channels = model.Hardware.Channels;
        var hasAntennaNoise =
            !array.IsOrdinary && (model.Noise.AntennaPower > 0 || model.Noise.AntennaCovariance is not null);
        levels =
        [
            .. Levels(Kind.Channel, model.IsEmulated ? 0 : channels),
            .. Levels(Kind.Added, model.IsEmulated || array.IsOrdinary ? 0 : channels),
            .. Levels(Kind.Antenna, hasAntennaNoise && antennas + 2 * channels <= MostLevels ? antennas : 0),
        ];
        levels = levels.Length <= MostLevels && channels > 1 ? levels : [];
        gradient = new double[levels.Length];
        information = new double[levels.Length * levels.Length];

        static IEnumerable<(Kind, int)> Levels(Kind kind, int count) =>
            Enumerable.Range(0, count).Select(index => (kind, index));
    }

    private enum Kind
    {
        Channel,
        Added,
        Antenna,
    }

    /// <summary>Takes the evidence of a fit.</summary>
    /// <returns>The largest change that it has made to a level, as a share of it; 0 for none.</returns>
    public double Observe(SceneFitter fitter, Examination found)
    {
        // Behind a static network the levels could take in a faint source. But a source raises one eigenvalue of the
        // residual, and uneven noise changes them all.
        var isStatic = !array.IsOrdinary && fitter.Looks is [{ Channels: > 2, Dwell.Setting.Mode: DwellMode.Fixed }];
        var sources = found.Scene.Count;
        if (isStatic)
            found = WithoutFaint(fitter, found);

        // Behind a network, a single channel left over shows the noise of all antennas as one number.
        var isCrowded = !array.IsOrdinary && found.Scene.Components > Math.Max(1, fitter.Looks[0].Channels - 2);
        if (isCrowded || !CanLearn(fitter, found.Scene) || Evidence(fitter, found.Scene) is not var (slope, sharpness))
            return 0;

        // A sudden change shows best in its own fit, and would be lost among the earlier ones. A faint source is none.
        var ownMisfit = found.Misfit * found.Freedom;
        var step = found.Scene.Count == sources ? Step(slope, sharpness, ownMisfit, found.Freedom, 1) : null;
        if (step is null)
        {
            Remember(slope, sharpness, ownMisfit, found.Freedom);
            if (isStatic)
                lasting.Add(fitter.Looks[0], found.Residuals[0]);
            step = isStatic && lasting.MayBeOneSource ? null : Step(gradient, information, misfit, freedom, fits);
        }
        return step is null || step.Min() < -Impossible ? 0 : Apply(step);
    }

    /// <summary>
    /// The significance that other levels would add to a scene, less what so many parameters add by chance. With
    /// about as many levels as the looks hold numbers, they could explain anything, and count for nothing.
    /// </summary>
    public double Significance(SceneFitter fitter, Scene scene) =>
        CanLearn(fitter, scene)
        && (array.IsOrdinary || fitter.Measurements > 1.5 * levels.Length)
        && Evidence(fitter, scene) is var (slope, sharpness)
        && Solve(slope, sharpness) is var (_, gain)
            ? gain - levels.Length
            : 0;

    /// <summary>A ghost that stayed in the fit would keep the levels from ever explaining it.</summary>
    private static Examination WithoutFaint(SceneFitter fitter, Examination found)
    {
        var faint = Faint * Math.Max(1, found.Misfit / Examination.PoorFit);
        var scene = found.Scene;
        int[] sure =
        [
            .. Enumerable.Range(0, scene.Count).Where(k => scene.Priors[k].Confirmed || found.Significance[k] > faint),
        ];
        return sure.Length < scene.Count && fitter.Refine(scene.Only(sure)) is { } fit ? fitter.Examine(fit) : found;
    }

    private bool CanLearn(SceneFitter fitter, Scene scene) =>
        levels.Length > 0
        && fitter.Looks[0].Network.Noise.Rows == array.ChannelLevels.Length
        && scene.Noise >= AboveRounding * fitter.Looks.Max(look => look.Rounding);

    /// <summary>The scoring step, if it explains much more than chance and than whatever else misfits would.</summary>
    private static double[]? Step(double[] slope, double[] sharpness, double misfit, double freedom, double fits)
    {
        if (Solve(slope, sharpness) is not var (step, gain))
            return null;

        // A misfit that stays, such as a source beyond the limit, adds up over the fits just as a wrong level does.
        var remaining = Math.Max(0, (misfit - gain) / freedom - 1);
        return gain > ChiSquared.Limit(step.Length) * (1 + fits * remaining) ? step : null;
    }

    private static (double[] Step, double Gain)? Solve(double[] slope, double[] sharpness)
    {
        var count = slope.Length;
        double[] covariance = [.. sharpness];
        for (var i = 0; i < count; i++)
            covariance[i * (count + 1)] += PriorInformation;
        if (!Cholesky.TryInvert(covariance, count))
            return null;
        var step = new double[count];
        for (var i = 0; i < count; i++)
            step[i] = -RealSpan.Dot(covariance.AsSpan(i * count, count), slope);
        return (step, -RealSpan.Dot(step, slope));
    }

    private void Remember(double[] slope, double[] sharpness, double ownMisfit, double ownFreedom)
    {
        for (var i = 0; i < gradient.Length; i++)
            gradient[i] = Memory * gradient[i] + slope[i];
        for (var i = 0; i < information.Length; i++)
            information[i] = Memory * information[i] + sharpness[i];
        misfit = Memory * misfit + ownMisfit;
        freedom = Memory * freedom + ownFreedom;
        fits = Memory * fits + 1;
    }

    /// <summary>The levels' gradient and information, less what the scene's own parameters would take up.</summary>
    private (double[] Gradient, double[] Information)? Evidence(SceneFitter fitter, Scene scene)
    {
        sceneParameters.Describe(scene, model.Space.Dimensions);
        var own = sceneParameters.Count;
        var size = own + levels.Length;
        var slope = new double[size];
        var sharpness = new double[size * size];
        for (var l = 0; l < fitter.Looks.Length; l++)
        {
            var look = fitter.Looks[l];
            var seen = fitter.Model(l, scene);
            if (seen.Bend(look, scene, new(fitter.ErrorPower, 0)) is not { } bent)
                return null;
            slopes.Describe(bent, seen, sceneParameters, levels.Length);
            DescribeLevels(look, bent, scene.Noise, own);
            slopes.AddInformation(sharpness, size);
            for (var i = 0; i < size; i++)
                slope[i] += slopes.Gradient(i);
        }

        for (var pivot = 0; pivot < own; pivot++)
        {
            var weight = sharpness[pivot * (size + 1)] * (1 + Damping);
            for (var i = pivot + 1; i < size && weight > 0; i++)
            {
                var share = sharpness[i * size + pivot] / weight;
                slope[i] -= share * slope[pivot];
                RealSpan.AddScaled(sharpness.AsSpan(i * size, size), -share, sharpness.AsSpan(pivot * size, size));
            }
        }
        var left = new double[levels.Length * levels.Length];
        for (var i = 0; i < levels.Length; i++)
            sharpness.AsSpan((own + i) * size + own, levels.Length).CopyTo(left.AsSpan(i * levels.Length));
        return (slope[own..], left);
    }

    /// <summary>
    /// Each level changes the whitened noise by (xyᴴ + yxᴴ)/2, for a column x and a column y of these matrices.
    /// </summary>
    private void DescribeLevels(Look look, BentLook bent, double noise, int first)
    {
        var whitener = look.Network.Whitener;
        var ofChannels = whitener * look.Network.Noise;
        var paths = whitener * array.NoisePath(look.Dwell.Setting.Matrix);
        var ofAntennas = model.Noise.AntennaCovariance is { } covariance
            ? paths * covariance
            : paths.Times(model.Noise.AntennaPower);
        var x = new Complex[look.Channels];
        var y = new Complex[look.Channels];
        foreach (var (i, (kind, index)) in levels.Index())
        {
            var (left, right, scale) = kind switch
            {
                Kind.Channel => (whitener, ofChannels, 1),
                Kind.Added => (whitener, whitener, model.Noise.ReferencePower * array.ChannelLevels[index]),
                _ => (paths, ofAntennas, 1),
            };
            bent.Turn(left.Column(index), x);
            bent.Turn(right.Column(index), y);
            BentLook.Flatten(noise * scale / 2, x, y, slopes.Of(first + i));
        }
    }

    private double Apply(double[] step)
    {
        var configured = model.Noise.ReceiverCovariance is null ? model.Noise.ReceiverPower : 0;
        foreach (var ((kind, index), change) in levels.Zip(step))
        {
            if (kind == Kind.Added)
            {
                array.AddedNoise[index] = Math.Max(
                    -configured,
                    array.AddedNoise[index] + change * model.Noise.ReferencePower
                );
                continue;
            }
            var group = kind == Kind.Channel ? array.ChannelLevels : array.AntennaLevels;
            group[index] *= Math.Clamp(1 + change, 1 / LongestStep, LongestStep);
        }
        Normalize(array.ChannelLevels);
        Normalize(array.AntennaLevels);
        array.Changed(affectsDesign: false);

        Array.Clear(gradient);
        Array.Clear(information);
        fits = misfit = freedom = 0;
        return step.Max(Math.Abs);
    }

    /// <summary>
    /// The typical level stays 1. Of two, the quieter is the one in doubt, since a receiver more often loses gain than
    /// gains noise.
    /// </summary>
    private static void Normalize(double[] group)
    {
        var typical = -group.Select(level => -level).Middle();
        for (var i = 0; i < group.Length; i++)
            group[i] = Math.Clamp(group[i] / typical, Lowest, Highest);
    }
}
