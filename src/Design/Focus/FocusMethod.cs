namespace AdaptiveDoa.Design;

/// <summary>What a network is designed for.</summary>
public enum FocusMethod
{
    /// <summary>The smallest Cramér-Rao bound.</summary>
    Crb,

    /// <summary>A spatial correlation function like the uncompressed array's.</summary>
    Scf,
}
