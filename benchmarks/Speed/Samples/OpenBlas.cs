using System.Runtime.InteropServices;

namespace AdaptiveDoa.Benchmarks.Samples;

/// <summary>The system's OpenBLAS, on the kernel that it chooses for this processor.</summary>
internal static unsafe partial class OpenBlas
{
    private const string Library = "libopenblas.so.0";
    private const int RowMajor = 101, ColumnMajor = 102, NoTranspose = 111, Lower = 122;

    static OpenBlas() => openblas_set_num_threads(1);

    public static string Description => Marshal.PtrToStringUTF8(openblas_get_config()) ?? "";

    /// <summary>One triangle of X Xᴴ, from samples as they lie in the block.</summary>
    public static void Cherk(Acquisition.SampleBlock block, Span<float> result)
    {
        var planar = block.Layout == Acquisition.SampleLayout.Planar;
        fixed (float* samples = block.Values, target = result)
            cblas_cherk(planar ? RowMajor : ColumnMajor, Lower, NoTranspose, block.Channels, block.Count, 1, samples, planar ? block.Count : block.Channels, 0, target, block.Channels);
    }

    [LibraryImport(Library)]
    private static partial void openblas_set_num_threads(int threads);

    [LibraryImport(Library)]
    private static partial nint openblas_get_config();

    [LibraryImport(Library)]
    private static partial void cblas_cherk(int order, int triangle, int transpose, int n, int k, float alpha, float* a, int lda, float beta, float* c, int ldc);
}
