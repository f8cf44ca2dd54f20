namespace AdaptiveDoa.Acquisition.Detecting.Kernels;

/// <summary>
/// The order of the vectors in a block of sums. Each channel has its power, and then its product with each earlier
/// channel. One vector of marks follows them all.
/// </summary>
internal static class Sums
{
    public static int Vectors(int channels) => channels * channels + 1;

    public static int Power(int channel) => channel * channel;

    /// <summary>The real part. The imaginary part follows it.</summary>
    public static int Product(int channel, int earlier) => Power(channel) + 1 + 2 * earlier;
}
