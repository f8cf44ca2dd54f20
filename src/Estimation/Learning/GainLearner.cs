using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>What the last attempt to learn the gains came to.</summary>
internal enum GainState
{
    /// <summary>The sources have not been in enough different directions.</summary>
    NeedsDirections,

    /// <summary>The array misfits, but not as wrong gains would make it.</summary>
    NotGains,

    /// <summary>The gains explain all that they could.</summary>
    Determined,
}

/// <summary>
/// Fits the antennas' gains to sources of unknown direction. It always looks for antennas that are weak or dead, and
/// when asked it fits every gain and phase. It changes nothing unless the sightings determine the change, and the
/// change explains most of their misfit.
/// </summary>
internal sealed class GainLearner(ArrayModel model, LearntArray array, bool fitsAll)
{
    /// <summary>The work grows with the cube of the antennas.</summary>
    public const int MostAntennas = 128;

    private const double KeptSeconds = 60;

    // Gains serve about this long before the next ones are fitted.
    private const double UsedSeconds = 1;

    // Gains that drift suit only the newer sightings, so the older half is left out, up to so many times.
    private const int MostHalvings = 5;

    // Fewer directions let gains pass for any error. So gains that leave a misfit need this many equations to spare for
    // each parameter, and so does a half. That must also fit this much better than the whole, as it does under drift.
    private const double LeastSpare = 1.5;
    private const double Better = 2;

    // An antenna is weak below the first amplitude and dead below the second, and has recovered above the third.
    private const double Weak = 0.5;
    private const double Dead = 0.15;
    private const double Recovered = 0.7;
    private const double FaultDeviations = 5;

    // The gains change only if chance would explain as much this seldom, and if they explain this much for each part of
    // lasting misfit that they leave. Otherwise the cause is coupling or an echo, and fitting it would do harm.
    private const double ByChance = 1e-3;
    private const double ExplainedPerRemaining = 1;

    // The change must also be this many times its own variance.
    private const double Safety = 6;

    // Gains are taken when their variance looks least, so it understates their error.
    private const double Caution = 3;

    private const double LeastErrorPower = 1e-6;

    private readonly SightingStore sightings = new(model);
    private readonly GainDrift drift = new();
    private readonly int antennas = model.Manifold.Antennas;

    // Every antenna's gain as if none were at fault, and the factor on those that are.
    private Complex[] sound = [.. Enumerable.Repeat(Complex.One, model.Manifold.Antennas)];
    private readonly Dictionary<int, double> faults = [];

    // The variance of the learnt gains; null while none are learnt.
    private double? variance;

    public GainState State { get; private set; }

    /// <summary>The weak antennas, each with the share of its amplitude that is left; 0 for a dead one.</summary>
    public IReadOnlyDictionary<int, double> Faults => faults;

    /// <summary>The learnt gains without the faults, or null while none are learnt.</summary>
    public IReadOnlyList<Complex>? Learnt => variance is null ? null : sound;

    public bool CanWork => antennas <= MostAntennas && model.Manifold.Polarizations == 1 && model.Hardware.Channels > 1;

    /// <summary>
    /// The phase slopes across the array that look just like a shift of every direction, and so can never be learnt.
    /// </summary>
    public int HiddenSlopes => Slopes.Value;

    private Lazy<int> Slopes { get; } = new(() => PhaseSlopes.Hidden(model));

    /// <summary>Takes a fit's sources, unless one is the echo of another.</summary>
    public void Observe(SceneFitter fitter, Scene scene)
    {
        for (var k = 0; k < scene.Count; k++)
        {
            if (Enumerable.Range(0, k).Any(other => scene.IsEcho(k, other)))
                return;
        }
        for (var l = 0; l < fitter.Looks.Length; l++)
        {
            var look = fitter.Looks[l];
            var seen = fitter.Model(l, scene);
            for (var k = 0; k < scene.Count; k++)
            {
                if (Sighting.Of(look, seen, scene, k) is { } sighting)
                    sightings.Add(sighting, look.Dwell.Setting);
            }
        }
    }

    /// <summary>The array has suddenly changed, so what was seen of it before no longer holds.</summary>
    public void Forget() => sightings.Clear();

    /// <param name="errorPower">ε² under the present gains.</param>
    /// <param name="now">The time of the newest sighting.</param>
    /// <returns>The mean squared change that it has made to the gains; 0 for none.</returns>
    public double Solve(double errorPower, double now)
    {
        sightings.DropBefore(now - KeptSeconds);
        if (sightings.All.Count == 0)
            return 0;
        (Sighting, double)[] weighed =
        [
            .. sightings.All.OrderBy(sighting => sighting.Seconds).Select(sighting => (sighting, Variance(sighting))),
        ];
        var before = Present();
        var equations = new GainEquations(model, before, weighed);
        if (!FindsFaults(equations) && !(fitsAll && FitsAll(equations)))
            return 0;

        var after = Present();
        array.Gains = after.All(gain => gain == 1) ? null : after;
        return before.Zip(after, (old, changed) => (changed - old).Power()).Average();

        double Variance(Sighting sighting) =>
            sighting.NoiseVariance + sighting.Gain * Math.Max(errorPower, LeastErrorPower);
    }

    private Complex[] Present() => [.. sound.Select((gain, n) => gain * faults.GetValueOrDefault(n, 1))];

    /// <summary>Tries each antenna's amplitude alone, and takes the change that is clearest.</summary>
    private bool FindsFaults(GainEquations equations)
    {
        var information = equations.Information;
        var gradient = equations.Gradient;
        var spare = equations.IndependentEquations - 1;
        (int Antenna, double? Amplitude, double Explained)? best = null;
        for (var n = 0; n < antennas && spare > 1; n++)
        {
            var re = sound[n].Real;
            var im = sound[n].Imaginary;
            var other = antennas + n;
            var sharpness =
                re * re * information[n, n] + 2 * re * im * information[n, other] + im * im * information[other, other];
            var step = -(re * gradient[n] + im * gradient[other]) / sharpness;
            var explained = step * step * sharpness;
            var amplitude = faults.GetValueOrDefault(n, 1) + step;
            var isClear = explained > FaultDeviations * FaultDeviations * (equations.Misfit - explained) / spare;
            double? verdict =
                amplitude < Dead ? 0
                : amplitude < (faults.ContainsKey(n) ? Recovered : Weak) ? amplitude
                : null;
            var isNews = faults.TryGetValue(n, out var known) ? verdict != known : verdict is not null;
            if (isClear && isNews && !(explained < best?.Explained))
                best = (n, verdict, explained);
        }
        if (best is not var (antenna, share, _))
            return false;
        if (share is { } left)
            faults[antenna] = left;
        else
            faults.Remove(antenna);
        return true;
    }

    private bool FitsAll(GainEquations equations)
    {
        (GainProposal Proposal, double Since)? best = null;
        var state = GainState.NeedsDirections;
        GainProposal? longer = null;
        for (
            var halvings = 0;
            halvings <= MostHalvings && GainProposal.Fit(model, equations, HiddenSlopes) is { } proposal;
            halvings++
        )
        {
            if (longer is not null && (proposal.Spare < LeastSpare || Better * proposal.Scatter > longer.Scatter))
                break;
            longer = proposal;

            state = proposal.IsConsistent ? GainState.Determined : GainState.NotGains;
            if (IsSafe(proposal) && !(proposal.Variance > best?.Proposal.Variance))
                best = (proposal, equations.Sightings[0].Sighting.Seconds);
            if (proposal.IsConsistent || (best is not null && best.Value.Proposal != proposal))
                break;
            equations = new(model, equations.Gains, equations.Sightings[(equations.Sightings.Length / 2)..]);
        }

        // Once they are learnt, they stand until there is a reason to change them.
        State = best is not null || variance is not null ? GainState.Determined : state;
        if (best is not var (chosen, since))
            return false;
        sightings.DropBefore(since);
        Adopt(chosen);
        return true;
    }

    private bool IsSafe(GainProposal proposal)
    {
        // Gains that were learnt from fewer sightings give way to these, even where the two hardly differ.
        var refines = proposal.Variance < variance && proposal.Change < Safety * (proposal.Variance + variance);
        var isClear = proposal.ByChance < ByChance && proposal.Change > Safety * proposal.Variance;
        var isTested = proposal.IsConsistent || proposal.Spare >= LeastSpare;
        return isTested && (refines || (isClear && proposal.Explained > ExplainedPerRemaining * proposal.Lasting));
    }

    private void Adopt(GainProposal proposal)
    {
        Complex[] changed =
        [
            .. proposal.Gains.Select(
                (gain, n) => faults.GetValueOrDefault(n, 1) is > 0 and var share ? gain / share : sound[n]
            ),
        ];
        var scale = 1 / changed.Select(gain => gain.Magnitude).RootMeanSquare();
        sound = [.. changed.Select(gain => gain * scale)];
        variance = proposal.Variance;

        // A slope that cannot be learnt at all is as uncertain as the errors that could be learnt were large.
        var unlearnable = HiddenSlopes > 0 ? sound.Average(gain => gain.Phase * gain.Phase) : 0;
        var lag = drift.Lag(
            proposal,
            sightings.All.Average(sighting => sighting.Seconds),
            sightings.All.Max(sighting => sighting.Seconds) + UsedSeconds
        );
        var ofFit = Caution * Math.Max(proposal.Variance, proposal.WorstVariance);
        array.HiddenErrorPower = 2 * (ofFit + unlearnable + lag);
    }
}
