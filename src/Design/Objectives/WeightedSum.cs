using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>One objective plus a multiple of another.</summary>
internal sealed class WeightedSum(IDesignObjective first, IDesignObjective second, double weight) : IDesignObjective
{
    private ComplexMatrix? secondSlope;

    public double Evaluate(ComplexMatrix whitened, ComplexMatrix? slope)
    {
        if (slope is null)
            return first.Evaluate(whitened, null) + weight * second.Evaluate(whitened, null);
        secondSlope ??= new(slope.Rows, slope.Columns);
        var value = first.Evaluate(whitened, slope) + weight * second.Evaluate(whitened, secondSlope);
        RealSpan.AddScaled(slope.Span.Reals(), weight, secondSlope.Span.Reals());
        return value;
    }
}
