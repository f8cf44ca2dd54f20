namespace AdaptiveDoa.Acquisition.Detecting.Kernels;

/// <summary>How the tiles of one size are screened.</summary>
internal unsafe struct Screening
{
    public nint Channels;

    /// <summary>The sum of squared coherences below which a tile does not pass.</summary>
    public float Least;

    /// <summary>The one above which it surely does, and so gets a mark.</summary>
    public float Certain;

    /// <summary>
    /// Receives each passing lane's power, between two vectors of zeros. M vectors of work space follow those.
    /// </summary>
    public float* Powers;
}
