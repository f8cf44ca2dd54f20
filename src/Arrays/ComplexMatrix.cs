using MathNet.Numerics.LinearAlgebra;

namespace AdaptiveDoa.Arrays;

/// <summary>
/// A small dense matrix, stored by rows. The loop's matrices are so small that a library's call overhead outweighs the
/// arithmetic (see the SmallMatrix benchmark), so products are written here and only eigenvectors come from MathNet.
/// </summary>
public sealed class ComplexMatrix(int rows, int columns)
{
    private readonly Complex[] values = new Complex[checked(rows * columns)];

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    internal Span<Complex> Span => values;

    /// <summary>‖·‖²_F.</summary>
    internal double SquaredNorm => ComplexSpan.Power(values);

    public ref Complex this[int row, int column] => ref values[row * Columns + column];

    public static ComplexMatrix Create(int rows, int columns, Func<int, int, Complex> entry)
    {
        var matrix = new ComplexMatrix(rows, columns);
        for (var i = 0; i < matrix.values.Length; i++)
            matrix.values[i] = entry(i / columns, i % columns);
        return matrix;
    }

    public static ComplexMatrix Identity(int size)
    {
        var identity = new ComplexMatrix(size, size);
        identity.AddToDiagonal(1);
        return identity;
    }

    public static ComplexMatrix operator *(ComplexMatrix left, ComplexMatrix right)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Rows, left.Columns);
        var product = new ComplexMatrix(left.Rows, right.Columns);
        ComplexProduct.Of(left.values, right.values, product.values, (left.Rows, left.Columns, right.Columns));
        return product;
    }

    /// <summary>The conjugate transpose.</summary>
    public ComplexMatrix Adjoint()
    {
        var adjoint = Transposed();
        ComplexSpan.Conjugate(adjoint.values, adjoint.values);
        return adjoint;
    }

    internal ComplexMatrix Transposed()
    {
        var transposed = new ComplexMatrix(Columns, Rows);
        ComplexSpan.Transpose(values, Rows, Columns, transposed.values);
        return transposed;
    }

    internal Span<Complex> Row(int row) => values.AsSpan(row * Columns, Columns);

    internal ComplexMatrix Clone()
    {
        var copy = new ComplexMatrix(Rows, Columns);
        values.CopyTo(copy.values, 0);
        return copy;
    }

    internal ComplexMatrix Times(double factor)
    {
        var scaled = Clone();
        ComplexSpan.Scale(scaled.values, factor);
        return scaled;
    }

    /// <summary>diag(rows) · this · diag(columns). A null stands for ones.</summary>
    internal ComplexMatrix Scaled(IReadOnlyList<Complex>? rows, IReadOnlyList<Complex>? columns) =>
        Create(Rows, Columns, (row, column) => (rows?[row] ?? 1) * this[row, column] * (columns?[column] ?? 1));

    internal Complex[] Column(int column)
    {
        var entries = new Complex[Rows];
        for (var row = 0; row < entries.Length; row++)
            entries[row] = this[row, column];
        return entries;
    }

    /// <summary>this + factor · other.</summary>
    internal ComplexMatrix Plus(ComplexMatrix other, double factor = 1)
    {
        var sum = Clone();
        ComplexSpan.AddScaled(sum.values, factor, other.values);
        return sum;
    }

    /// <summary>this · otherᴴ.</summary>
    internal ComplexMatrix TimesAdjoint(ComplexMatrix other)
    {
        var product = new ComplexMatrix(Rows, other.Rows);
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < other.Rows; column++)
                product[row, column] = ComplexSpan.Inner(other.Row(column), Row(row));
        }
        return product;
    }

    /// <summary>this · inner · thisᴴ.</summary>
    internal ComplexMatrix Sandwich(ComplexMatrix inner) => (this * inner).TimesAdjoint(this);

    /// <summary>result = this · vector.</summary>
    internal void Apply(ReadOnlySpan<Complex> vector, Span<Complex> result)
    {
        for (var row = 0; row < Rows; row++)
            result[row] = ComplexSpan.Dot(Row(row), vector);
    }

    internal void AddToDiagonal(double added) => ComplexSpan.AddToDiagonal(values, Columns, added);

    /// <summary>The real part of the trace.</summary>
    internal double Trace()
    {
        var sum = 0.0;
        for (var i = 0; i < Rows; i++)
            sum += this[i, i].Real;
        return sum;
    }

    /// <summary>
    /// The eigenvalues of a Hermitian matrix, largest first, and its unit eigenvectors, one in each row.
    /// </summary>
    internal (double[] Values, ComplexMatrix Vectors) Eigen()
    {
        var symmetric = Matrix<Complex>.Build.Dense(Rows, Rows, (row, column) =>
            (this[row, column] + this[column, row].Conjugate()) / 2
        );
        var decomposition = symmetric.Evd(Symmetricity.Hermitian);
        var order = Enumerable.Range(0, Rows).OrderByDescending(i => decomposition.EigenValues[i].Real).ToArray();
        return (
            [.. order.Select(i => decomposition.EigenValues[i].Real)],
            Create(Rows, Rows, (row, column) => decomposition.EigenVectors[column, order[row]])
        );
    }

    internal Matrix<Complex> ToMathNet() => Matrix<Complex>.Build.DenseOfRowMajor(Rows, Columns, values);

    internal static ComplexMatrix From(Matrix<Complex> matrix) =>
        Create(matrix.RowCount, matrix.ColumnCount, (row, column) => matrix[row, column]);
}
