namespace AdaptiveDoa.Soapy;

/// <summary>The outcome of one read.</summary>
/// <param name="Count">Samples in each channel; 0 after a timeout or a loss.</param>
/// <param name="TimeNs">The first sample's time on the device's clock, if the driver gave it.</param>
/// <param name="Lost">Whether samples after these were lost, to an overflow or a bad packet.</param>
internal readonly record struct StreamRead(int Count, long? TimeNs, bool Lost);
