using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Estimation.Detection;

internal static class Subspace
{
    /// <summary>Orthonormal beams Q, one a row, such that QᴴQ projects onto the span of the rows of <paramref name="vectors"/>.</summary>
    public static ComplexMatrix Beams(ComplexMatrix vectors)
    {
        List<Complex[]> basis = [];
        for (var i = 0; i < vectors.Rows; i++)
        {
            var rest = vectors.Row(i).ToArray();
            var whole = ComplexSpan.Power(rest);
            foreach (var unit in basis)
                ComplexSpan.AddScaled(rest, -ComplexSpan.Inner(unit, rest), unit);
            var left = ComplexSpan.Power(rest);
            if (!(left > 1e-10 * whole))
                continue;
            ComplexSpan.Scale(rest, 1 / Math.Sqrt(left));
            basis.Add(rest);
        }
        return ComplexMatrix.Create(basis.Count, vectors.Columns, (row, column) => basis[row][column].Conjugate());
    }

    /// <summary>The squared length of the part of <paramref name="vector"/> that the beams do not take.</summary>
    public static double PowerOutside(ComplexMatrix beams, ReadOnlySpan<Complex> vector)
    {
        var taken = new Complex[beams.Rows];
        beams.Apply(vector, taken);
        return ComplexSpan.Power(vector) - ComplexSpan.Power(taken);
    }
}
