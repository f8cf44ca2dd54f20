using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Fitting;

/// <summary>How the looks of a fit heard one source.</summary>
/// <param name="LagSeconds">How long before the fit's time, on average.</param>
/// <param name="Doubt">The factor on the variance of its direction, for what the fit leaves unexplained.</param>
internal readonly record struct Hearing(double LagSeconds, double Doubt)
{
    public static Hearing Of(SceneFitter fitter, Examination found, int source)
    {
        var looks = fitter.Looks;
        if (looks.Length == 1 && found.Doubt == 1)
            return new(0, 1);

        var scene = found.Scene;
        var responses = fitter.Responses(scene.Source(source));
        var weights = responses.Select(response => Math.Pow(ComplexSpan.Power(response), 2) + double.Epsilon).ToArray();
        var lag = weights.Zip(looks, (weight, look) => weight * (fitter.Seconds - look.Seconds)).Sum() / weights.Sum();
        if (found.Doubt == 1)
            return new(lag, 1);

        // Only the misfit that involves the source's own signal moves it. Among weak things a strong source has little.
        var own = 0.0;
        var faintness = 0.0;
        for (var l = 0; l < looks.Length; l++)
        {
            var misfit = fitter.Model(l, scene).MisfitAlong(found.Residuals[l], responses[l], scene);
            own += weights[l] * looks[l].Snapshots * misfit / Math.Max(1, looks[l].Channels - 1);
            faintness += weights[l] / (1 + scene.Power(source) * ComplexSpan.Power(responses[l]) / scene.Noise);
        }
        return new(lag, Math.Max(own / weights.Sum(), double.Lerp(1, found.Doubt, faintness / weights.Sum())));
    }
}
