using System.Security.Cryptography;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Tests.Reports;

public class Sha256Tests
{
    [Fact]
    public void Hash_OfEveryLengthOfPadding_IsDotNetsOwn()
    {
        var bytes = new byte[200];
        new Random(1).NextBytes(bytes);

        Assert.All(Enumerable.Range(0, bytes.Length), length => Assert.Equal(SHA256.HashData(bytes.AsSpan(0, length)), Sha256.Hash(bytes.AsSpan(0, length))));
    }
}
