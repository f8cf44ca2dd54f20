using System.Runtime.Intrinsics;
using AdaptiveDoa.Acquisition.Kernels;

namespace AdaptiveDoa.Acquisition.Detecting.Kernels;

/// <summary>The inner loops of detection, at one vector width.</summary>
internal abstract unsafe class SpectralKernels
{
    /// <summary>The floats in a vector, and so the bins in a column of the spectrogram.</summary>
    public abstract int Lanes { get; }

    /// <summary>
    /// The widest kernels up to these that suit a transform, each side of whose matrix fills a vector.
    /// </summary>
    public static SpectralKernels For(int bins, SampleKernels widest) =>
        (widest.Bits, bins) switch
        {
            (512, >= 256) => new Of<Simd512, Vector512<float>>(),
            ( >= 256, _) => new Of<Simd256, Vector256<float>>(),
            _ => new Of<Simd128, Vector128<float>>(),
        };

    public abstract void Run(in FourierPass pass);

    /// <inheritdoc cref="CellKernel{TSimd, T}.AddProducts"/>
    public abstract void AddProducts(
        float* cells,
        int stride,
        int channels,
        ushort* used,
        float* previous,
        float* window
    );

    /// <inheritdoc cref="ScreenKernel{TSimd, T}.Screen"/>
    public abstract int Screen(float* sums, in Screening screening);

    /// <inheritdoc cref="ScreenKernel{TSimd, T}.Slide"/>
    public abstract int Slide(float* current, float* previous, float* window, in Screening screening);

    /// <inheritdoc cref="ScreenKernel{TSimd, T}.Halve"/>
    public abstract int Halve(float* low, float* high, float* wider, in Screening screening);

    /// <inheritdoc cref="CellKernel{TSimd, T}.AddBeam"/>
    public abstract void AddBeam(
        float* cells,
        int stride,
        int channels,
        ushort* used,
        float* weights,
        float* inside,
        float* total
    );

    /// <inheritdoc cref="CellKernel{TSimd, T}.Mix"/>
    public abstract void Mix(float* rows, int stride, int channels, float* weights, int length, float* target);

    private sealed class Of<TSimd, T> : SpectralKernels
        where TSimd : struct, ISimd<T>
        where T : struct
    {
        public override int Lanes => TSimd.Width;

        public override void Run(in FourierPass pass) => FourierKernel<TSimd, T>.Run(pass);

        public override void AddProducts(
            float* cells,
            int stride,
            int channels,
            ushort* used,
            float* previous,
            float* window
        ) => CellKernel<TSimd, T>.AddProducts(cells, stride, channels, used, previous, window);

        public override int Screen(float* sums, in Screening screening) =>
            ScreenKernel<TSimd, T>.Screen(sums, screening);

        public override int Slide(float* current, float* previous, float* window, in Screening screening) =>
            ScreenKernel<TSimd, T>.Slide(current, previous, window, screening);

        public override int Halve(float* low, float* high, float* wider, in Screening screening) =>
            ScreenKernel<TSimd, T>.Halve(low, high, wider, screening);

        public override void AddBeam(
            float* cells,
            int stride,
            int channels,
            ushort* used,
            float* weights,
            float* inside,
            float* total
        ) => CellKernel<TSimd, T>.AddBeam(cells, stride, channels, used, weights, inside, total);

        public override void Mix(float* rows, int stride, int channels, float* weights, int length, float* target) =>
            CellKernel<TSimd, T>.Mix(rows, stride, channels, weights, length, target);
    }
}
