using System.ComponentModel;

namespace AdaptiveDoa.Service.Configuration;

internal sealed record WebSettings
{
    [Description("The addresses to listen on, separated by semicolons.")]
    public string Urls { get; init; } = "http://127.0.0.1:8080";
}
