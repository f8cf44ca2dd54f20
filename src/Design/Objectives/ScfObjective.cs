using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>
/// The logarithm of min over c of ‖c·AᴴPA − T‖² / ‖T‖². It needs only G = AAᴴ and S = ATAᴴ, so a step costs the same on any grid.
/// </summary>
internal sealed class ScfObjective(ComplexMatrix gram, ComplexMatrix sandwichedTarget, double targetNorm) : IDesignObjective
{
    /// <summary>Keeps the logarithm finite at a perfect fit.</summary>
    public const double Floor = 1e-9;

    public double Evaluate(ComplexMatrix whitened, ComplexMatrix? slope)
    {
        ComplexMatrix byGram = whitened * gram, byTarget = whitened * sandwichedTarget;
        var small = byGram.TimesAdjoint(whitened);
        double overlap = RealSpan.Dot(byTarget.Span.Reals(), whitened.Span.Reals()), norm = small.SquaredNorm;
        var scale = overlap / norm;
        var error = Math.Max(0, 1 - scale * overlap / targetNorm) + Floor;
        if (slope is not null)
            (small * byGram).Times(scale).Plus(byTarget, -1).Times(2 * scale / (targetNorm * error)).Span.CopyTo(slope.Span);
        return Math.Log(error);
    }
}
