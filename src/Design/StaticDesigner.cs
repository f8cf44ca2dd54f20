using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>One Φ for the whole search space, quickly. The same model always gives the same matrix.</summary>
internal static class StaticDesigner
{
    /// <summary>Complex multiplications for each of the two steps.</summary>
    private const double Budget = 3e8;

    /// <summary>The SNR behind the network at which false detection is weighed. A dwell sums many snapshots, so the highest sidelobes matter most.</summary>
    private const double DetectionSnr = 25;

    /// <summary>The SCF design; for <see cref="FocusMethod.Crb"/>, then made as accurate as it can be with no more false detection.</summary>
    public static CombiningMatrix Solve(ArrayModel model, FocusMethod method)
    {
        var network = NetworkDesigner.Scf(model, new(DesignMethod.Scf), null, Budget, new(1, null, default));
        if (method == FocusMethod.Scf)
            return network;
        const int Directions = 200;
        var grid = DirectionGrid.For(model.Manifold, model.Space);
        var (whitened, survey) = (model.Noise.Whiten(network.Phi), CrbSearch.SurveyOf(model, new(DesignMethod.Crb), grid, Directions, thorough: false));
        var gain = DetectionSnr * survey.GridResponses.Rows / whitened.Sandwich(ScfProblem.Gram(survey.GridResponses)).Trace();
        var limit = Math.Max(1e-9, new Appraiser(survey).Lobes(whitened).Sum(gain).Max());
        return new CrbSearch(model, new(DesignMethod.Crb) { MaxFalseDetection = limit, FalseDetectionGain = gain }, relative: true, Directions).Refine(network, Budget);
    }
}
