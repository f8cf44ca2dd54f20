using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Design;

/// <summary>The products that the objectives share, written into the caller's storage.</summary>
internal static class MatrixKernels
{
    /// <summary>result[i] = rowᵢᴴ · vector.</summary>
    public static void Project(this ComplexMatrix rows, ReadOnlySpan<Complex> vector, Span<Complex> result)
    {
        for (var i = 0; i < rows.Rows; i++)
            result[i] = ComplexSpan.Inner(rows.Row(i), vector);
    }

    /// <summary>Replaces the rows of <paramref name="right"/> by L⁻ᴴ times them.</summary>
    public static void SolveAdjoint(this ComplexMatrix lower, Span<Complex> right)
    {
        var width = right.Length / lower.Rows;
        for (var i = lower.Rows - 1; i >= 0; i--)
        {
            var row = right.Slice(i * width, width);
            for (var k = i + 1; k < lower.Rows; k++)
                ComplexSpan.AddScaled(row, -lower[k, i].Conjugate(), right.Slice(k * width, width));
            ComplexSpan.Scale(row, 1 / lower[i, i].Real);
        }
    }

    /// <summary>The rows, one after another.</summary>
    public static ComplexMatrix Stack(IReadOnlyList<Complex[]> rows, int columns)
    {
        var matrix = new ComplexMatrix(rows.Count, columns);
        for (var i = 0; i < rows.Count; i++)
            rows[i].CopyTo(matrix.Row(i));
        return matrix;
    }
}
