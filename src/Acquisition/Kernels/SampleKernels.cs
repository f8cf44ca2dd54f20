using System.Runtime.Intrinsics;

namespace AdaptiveDoa.Acquisition.Kernels;

/// <summary>
/// The inner loops of the sample path, at one vector width. Callers own the buffers, and size them as each method says.
/// </summary>
internal abstract unsafe class SampleKernels
{
    public static SampleKernels Best { get; } =
        OfWidth(
            Vector512.IsHardwareAccelerated ? 512
            : Vector256.IsHardwareAccelerated ? 256
            : 128
        );

    public abstract int Bits { get; }

    /// <summary>AVX-512, AVX2, or the portable path that NEON uses. Each works on any processor, if slowly.</summary>
    public static SampleKernels OfWidth(int bits) =>
        bits switch
        {
            512 => new Of<Simd512, Vector512<float>>(),
            256 => new Of<Simd256, Vector256<float>>(),
            _ => new Of<Simd128, Vector128<float>>(),
        };

    /// <summary>
    /// target[column · targetStride + row] = source[row · columns + column], for an even number of columns.
    /// It fetches a strip from <c>ahead</c> for every four columns or fewer.
    /// </summary>
    public abstract void Transpose(float* source, int rows, int columns, float* target, int targetStride, float* ahead);

    /// <inheritdoc cref="RowProducts{TSimd, T}.Accumulate"/>
    public abstract void Accumulate(
        float* rows,
        int stride,
        int channels,
        int length,
        double* products,
        double* sums,
        Upcoming next
    );

    /// <inheritdoc cref="FilterKernel{TSimd, T}.Fold"/>
    public abstract void Fold(float* row, float* taps, int length, float* sum, float* difference);

    /// <inheritdoc cref="FilterKernel{TSimd, T}.Butterflies"/>
    public abstract void Butterflies(
        float* low,
        float* high,
        int pairs,
        int stride,
        int length,
        float* twiddle,
        bool wantLow,
        bool wantHigh
    );

    /// <inheritdoc cref="FilterKernel{TSimd, T}.Decimate"/>
    public abstract void Decimate(
        float* rows,
        int stride,
        int phaseStep,
        int phases,
        float* taps,
        int length,
        float* work
    );

    /// <inheritdoc cref="FilterKernel{TSimd, T}.Filter"/>
    public abstract void Filter(
        float* rows,
        int stride,
        int channels,
        float* taps,
        int length,
        float* target,
        int targetStride
    );

    /// <inheritdoc cref="WideKernel{TSimd, T}.Filter"/>
    public abstract void FilterWide(
        float* rows,
        int stride,
        int phaseStep,
        int phases,
        float* oscillator,
        float* turns,
        float* taps,
        int length,
        float* work
    );

    private sealed class Of<TSimd, T> : SampleKernels
        where TSimd : struct, ISimd<T>
        where T : struct
    {
        public override int Bits => 32 * TSimd.Width;

        public override void Transpose(
            float* source,
            int rows,
            int columns,
            float* target,
            int targetStride,
            float* ahead
        ) => TransposeKernel<TSimd, T>.Transpose(source, rows, columns, target, targetStride, ahead);

        public override void Accumulate(
            float* rows,
            int stride,
            int channels,
            int length,
            double* products,
            double* sums,
            Upcoming next
        ) => RowProducts<TSimd, T>.Accumulate(rows, stride, channels, length, products, sums, next);

        public override void Fold(float* row, float* taps, int length, float* sum, float* difference) =>
            FilterKernel<TSimd, T>.Fold(row, taps, length, sum, difference);

        public override void Butterflies(
            float* low,
            float* high,
            int pairs,
            int stride,
            int length,
            float* twiddle,
            bool wantLow,
            bool wantHigh
        ) => FilterKernel<TSimd, T>.Butterflies(low, high, pairs, stride, length, twiddle, wantLow, wantHigh);

        public override void Decimate(
            float* rows,
            int stride,
            int phaseStep,
            int phases,
            float* taps,
            int length,
            float* work
        ) => FilterKernel<TSimd, T>.Decimate(rows, stride, phaseStep, phases, taps, length, work);

        public override void FilterWide(
            float* rows,
            int stride,
            int phaseStep,
            int phases,
            float* oscillator,
            float* turns,
            float* taps,
            int length,
            float* work
        ) => WideKernel<TSimd, T>.Filter(rows, stride, phaseStep, phases, oscillator, turns, taps, length, work);

        public override void Filter(
            float* rows,
            int stride,
            int channels,
            float* taps,
            int length,
            float* target,
            int targetStride
        ) => FilterKernel<TSimd, T>.Filter(rows, stride, channels, taps, length, target, targetStride);
    }
}
