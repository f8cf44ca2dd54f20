using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

/// <summary>
/// Keeps one band's model of the array in step with the real one: it shows each dwell to the fitter through what has
/// been learnt, and decides which fits to learn from. Learning costs more than a fit does, so a good fit is used only
/// now and then.
/// </summary>
internal sealed partial class ArrayLearner
{
    // ε² is learnt from few degrees of freedom, and a fit hides the very part of the error that moves the direction.
    private const double Caution = 1.5;

    private const double Jump = ArrayErrorMemory.Jump;

    // A channel this far below the strongest carries nothing.
    private const double DeadBelow = 1e-9;

    // What else needs watching while all fits well is measured in one fit in so many.
    private const int FitsPerSample = 64;

    // A dead antenna leaks all of its response. Faults are sought once the whole array leaks this share of one
    // antenna's.
    private const double SuspiciousLeak = 0.1;

    private readonly ArrayModel model;
    private readonly SceneFitter fitter;
    private readonly bool learnsGains;
    private readonly ArrayErrorMemory error = new();
    private readonly FadingMemory fading = new();
    private readonly Redundancy redundancy = new();
    private readonly NoiseLearner noise;
    private readonly ReceiverSteps steps;
    private readonly MirrorImage mirror;
    private (Examination Of, Leakage Leakage)? measured;
    private Look? previous;
    private long fits;

    public ArrayLearner(ArrayModel model, EstimationOptions options, SceneFitter fitter)
    {
        this.model = model;
        this.fitter = fitter;
        learnsGains = options.LearnGains;
        Array = new(model);
        Gains = new(model, Array, learnsGains);
        noise = new(model, Array);
        steps = new(Array);
        mirror = new(model);
    }

    public LearntArray Array { get; }

    public GainLearner Gains { get; }

    /// <summary>ε²: the mean squared error of an antenna's response that remains.</summary>
    public double ErrorPower => error.Power;

    /// <summary>The ε² that a single dwell must allow for, though it cannot show it.</summary>
    public double UnseenErrorPower => error.Unseen;

    /// <summary>The ε² under which a new source's lobe must lead the others.</summary>
    public double ErrorPowerToPlace
    {
        get
        {
            if (Array.IsOrdinary)
                return fitter.ErrorPower;

            // Behind a network the contest has a caution of its own, but one dwell can hide errors. The very first is
            // taken as it is if it has channels to show them in, because it may be a whole recording.
            var mayHideErrors = fitter.Looks is [var look] && (fits > 0 || look.Channels <= 2);
            return Math.Max(fitter.ErrorPower / Caution, mayHideErrors ? UnseenErrorPower : 0);
        }
    }

    /// <summary>Whether the present dwell has needed far larger errors than the array is known to have.</summary>
    public bool IsSurprised => fitter.ErrorPower > error.Surprising;

    /// <summary>Whether it has needed errors that no working array has.</summary>
    public bool NeedsWildErrors => fitter.ErrorPower > Caution * Allowance.WorstErrorPower;

    /// <summary>How many snapshots are worth one independent one.</summary>
    public double Redundancy => redundancy.Factor;

    /// <summary>Whether the last search left sources unmodelled, or a diffuse sky.</summary>
    public bool HasBackground { get; private set; }

    /// <summary>The last search that had a source, from which the cause of a bad fit can be sought.</summary>
    public (Look[] Looks, Scene Scene)? LastSearch { get; private set; }

    /// <summary>Takes what a dwell shows without any fit.</summary>
    public void Notice(Dwell dwell)
    {
        fitter.ErrorPower = Caution * error.Power;
        fitter.Fading = fading.Variance;
        if (dwell.Iq is { Covariance: not null } products)
            mirror.Observe(products);
        if (dwell.Covariance.Rows == Array.DeadChannels.Length && !model.IsEmulated)
            NoticeDeadChannels(dwell);
    }

    /// <summary>Gives the fitter these dwells. Null when one of them holds nothing to estimate from.</summary>
    public Look[]? Show(Dwell[] dwells, double now)
    {
        var looks = new Look[dwells.Length];
        for (var l = 0; l < looks.Length; l++)
        {
            if (Array.Under(dwells[l].Setting.Matrix).See(dwells[l], redundancy.Factor) is not { } look)
                return null;
            looks[l] = look;
        }
        fitter.Use(looks, now);
        return looks;
    }

    /// <summary>
    /// Learns from a search at once what would change its result, and says whether it should be repeated.
    /// </summary>
    public bool Reconsiders(Examination found)
    {
        var mayHaveStepped = found.Doubt > 1 || Array.ChannelLevels.Any(level => level < LearntArray.WeakLevel);
        if (mayHaveStepped && !model.IsEmulated && steps.Notice(fitter.Looks))
        {
            error.Forget();
            Gains.Forget();
            return true;
        }
        var isSurprise = found.Doubt > 2 * unexplainedDoubt;
        return (found.Doubt > 1 && AllowsMoreError(found)) || ((isSurprise || IsNoiseLessonDue) && LearnNoise(found));
    }

    /// <summary>What passed for errors of the array was an echo, so they are measured afresh beside it.</summary>
    public Examination RetractErrors(Examination withEcho)
    {
        // A burst during a scan can pass for a pair.
        if (fitter.Looks.Length > 1 && withEcho.Scene.Priors.All(prior => prior.TrackKey is null))
            return withEcho;
        error.Forget();
        fitter.ErrorPower = 0;
        LearnErrors(Refitted(withEcho), isSteady: true);

        // The search's last fit is measured too, and would count twice.
        error.Forget();
        fitter.ErrorPower = Caution * error.Power;
        return Refitted(withEcho);
    }

    /// <summary>Allows, for this dwell, for errors that its fit shows to be much larger than the known ones.</summary>
    public bool AllowsMoreError(Examination found)
    {
        // One dwell's leak scatters widely about the known errors, but it is a better guess than the unseen ones.
        var leak = found.Scene.Count > 0 ? LeakageOf(found).ArrayErrorPower : 0;
        if (Caution * leak <= (fitter.ErrorPower > UnseenErrorPower ? Jump : 1) * fitter.ErrorPower)
            return false;
        fitter.ErrorPower = Caution * leak;
        return true;
    }

    public void AfterSearch(Examination found, bool anySource)
    {
        unexplainedDoubt = Math.Min(unexplainedDoubt, found.Doubt);
        if (anySource)
        {
            LastSearch = (fitter.Looks, found.Scene);
            if (fitter.Looks.Length > 1 || found.Doubt > 1 || fitter.ErrorPower > 0 || HasBackground || IsSampleDue)
            {
                HasBackground = LeakageOf(found).Roughness > 1;
                LearnErrors(found, IsSteady(found.Scene));
            }
        }
        else
        {
            error.HeardNothing();
        }
        AfterFit(found);
    }

    /// <summary>The dwell in which a newcomer is heard may be all that a burst gives to show the errors.</summary>
    public void AfterGlance(Examination found)
    {
        // With one channel to spare, a wrong lobe fits as well as the right one, and leaks something else.
        if (!found.IsPoor && fitter.Looks[0].Channels > found.Scene.Components + 1)
            error.TakeGlance(LeakageOf(found), fitter.Seconds);
    }

    /// <summary>It teaches no noise levels, which could stand in for a source that nobody has searched for.</summary>
    public void AfterFocus(Examination found)
    {
        fading.Observe(fitter, found.Scene);
        AfterFit(found);
    }

    public bool IsMirrorImage(Scene scene, int source) =>
        scene.Count > 1 && (!scene.Priors[source].IsSteady || IsSampleDue) && mirror.Explains(fitter, scene, source);

    /// <summary>While all fits well, what needs watching is measured in only some fits.</summary>
    private bool IsSampleDue => fits < Jump * FirstFits || fits % FitsPerSample == 0;

    private bool IsSuspicious => error.Power * model.Manifold.Antennas > SuspiciousLeak;

    private Examination Refitted(Examination found) =>
        fitter.Refine(found.Scene) is { } fit ? fitter.Examine(fit) : found;

    private void LearnErrors(Examination found, bool isSteady)
    {
        var before = error.Power;
        error.TakeSearch(LeakageOf(found), fitter.Seconds, isScan: fitter.Looks.Length > 1, isSteady);
        if (before > 0 && error.Power > Jump * before || before == 0 && IsSuspicious)
            StartAfresh();
    }

    private bool IsSteady(Scene scene) =>
        fitter.Looks.Length == 1 || scene.Priors[Enumerable.Range(0, scene.Count).MaxBy(scene.Power)].IsEstablished;

    private Leakage LeakageOf(Examination found)
    {
        if (!ReferenceEquals(measured?.Of, found))
            measured = (found, new(fitter, found.Scene));
        return measured.Value.Leakage;
    }

    private void NoticeDeadChannels(Dwell dwell)
    {
        var covariance = dwell.Covariance;
        var least = DeadBelow * covariance.Trace() / covariance.Rows;
        for (var m = 0; m < covariance.Rows; m++)
        {
            var isDead = covariance[m, m].Real < least && ComplexSpan.Power(dwell.Setting.Matrix.Phi.Row(m)) > 0;
            if (isDead == Array.DeadChannels[m])
                continue;
            Array.DeadChannels[m] = isDead;
            Array.Changed(affectsDesign: true);
        }
    }

    private void AfterFit(Examination found)
    {
        CompareWithPrevious(found);
        fits++;
        if (found.Doubt == 1)
            steps.UsualNoise = found.Scene.Noise;
        meanMisfit = double.Lerp(meanMisfit, Math.Min(found.Misfit, Jump), MisfitSmoothing);
        if (Gains.CanWork && found.Scene.Count > 0 && (learnsGains || IsSuspicious || Gains.Faults.Count > 0))
            LearnGains(found);
    }

    private void CompareWithPrevious(Examination found)
    {
        if (fitter.Looks.Length > 1)
            redundancy.Check(found.Misfit, found.Freedom);

        // A burst that a scan has not explained would pass for noise that varies.
        var isSound = fitter.Looks.Length == 1 || !(IsSurprised || fitter.HasOddLook(found));
        if (isSound && (IsSampleDue || found.Doubt > 1) && previous is { } earlier)
            Compare(earlier.Dwell, found.Scene);
        previous = isSound ? fitter.Looks[0] : null;
    }

    private void Compare(Dwell earlier, Scene scene)
    {
        var look = System.Array.Find(fitter.Looks, each =>
            ReferenceEquals(each.Dwell.Setting.Matrix, earlier.Setting.Matrix)
        );
        if (look?.Network.See(earlier) is { } again)
            redundancy.Observe(again, look, Signals(scene));
    }

    /// <summary>
    /// A faint source may be a false alarm, and then its eigenvector holds just the noise that is being measured.
    /// </summary>
    private int Signals(Scene scene) =>
        scene.Polarizations
        * Enumerable
            .Range(0, scene.Count)
            .Count(k => scene.Power(k) * model.Manifold.Antennas > scene.Noise * model.Noise.ReferencePower / 2);
}
