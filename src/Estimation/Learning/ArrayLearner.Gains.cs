using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Fitting;

namespace AdaptiveDoa.Estimation.Learning;

// When sources are sighted and the gains solved for.
internal sealed partial class ArrayLearner
{
    // Sources are sighted this often. The gains are solved for at first as often, and less often while they stand.
    private const double SightingSeconds = 0.15;
    private const double LongestSolvingSeconds = 2;

    private double lastSighting = double.NegativeInfinity;
    private double lastSolving = double.NegativeInfinity;
    private double solvingSeconds;

    private void StartAfresh()
    {
        Gains.Forget();
        solvingSeconds = 0;
    }

    private void LearnGains(Examination found)
    {
        var now = fitter.Seconds;
        var isScan = fitter.Looks[0].Dwell.Setting.Mode == DwellMode.Scan;
        if (!isScan && now - lastSighting < SightingSeconds)
            return;
        lastSighting = now;
        Gains.Observe(fitter, found.Scene);

        if (now - lastSolving < solvingSeconds)
            return;
        lastSolving = now;
        var change = Gains.Solve(error.Power, now);
        var isLarge = change > error.Power / Jump && change > 0;
        solvingSeconds = isLarge
            ? SightingSeconds
            : Math.Min(2 * solvingSeconds + SightingSeconds, LongestSolvingSeconds);
        if (change == 0)
            return;
        Array.Changed(affectsDesign: isLarge);
        if (isLarge)
            error.Forget();
    }
}
