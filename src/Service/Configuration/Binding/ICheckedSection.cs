namespace AdaptiveDoa.Service.Configuration;

/// <summary>A section with rules that span several keys. They are asked once each of its keys is valid by itself.</summary>
internal interface ICheckedSection
{
    /// <summary>Each key is relative to the section.</summary>
    IEnumerable<(string Key, string Problem)> Problems();
}
