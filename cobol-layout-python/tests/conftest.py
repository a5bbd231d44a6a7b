import os
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest
from samples import ACCOUNT, accounts


@pytest.fixture
def book(tmp_path):
    (tmp_path / "ACCOUNT.cpy").write_text(ACCOUNT)
    return str(tmp_path / "ACCOUNT.cpy")


@pytest.fixture
def data(tmp_path):
    (tmp_path / "accounts.dat").write_bytes(accounts(100))
    return str(tmp_path / "accounts.dat")


@pytest.fixture(scope="session")
def command():
    return shutil.which("cobol-layout", path=sysconfig.get_path("scripts"))


@pytest.fixture(scope="session")
def s3():
    """The storage options of a stand-in on loopback, with the bucket `bank`."""
    import s3fs
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
    server.start()
    options = {"endpoint_url": "http://{}:{}".format(*server.get_host_and_port()), "key": "test", "secret": "test"}
    options["client_kwargs"] = {"region_name": "us-east-1"}
    s3fs.S3FileSystem(**options).call_s3("create_bucket", Bucket="bank")
    yield options
    server.stop()


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """A master, two workers and their executors, on loopback; or with COBOL_LAYOUT_CONNECT, a Spark Connect server."""
    import pyspark
    from pyspark.sql import SparkSession

    from cobol_layout.spark import register

    # Workers write under Spark's home, so the tests have one of their own.
    home = tmp_path_factory.mktemp("spark")
    for name in ("bin", "jars", "python"):
        (home / name).symlink_to(Path(pyspark.__file__).parent / name)
    (home / "RELEASE").touch()
    os.environ.update(
        SPARK_HOME=str(home),
        SPARK_SCALA_VERSION="2.12" if pyspark.__version__.startswith("3.") else "2.13",
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="127.0.0.1",
        SPARK_LOCAL_DIRS=str(home / "scratch"),
        PYSPARK_PYTHON=sys.executable,
        AWS_EC2_METADATA_DISABLED="true",
    )
    settings = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.master.rest.enabled": "false",
        "spark.task.maxFailures": "2",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.warehouse.dir": str(home / "warehouse"),
        "spark.sql.session.timeZone": "America/New_York",
    }
    if "COBOL_LAYOUT_CONNECT" in os.environ:
        settings["spark.connect.grpc.binding.address"] = "127.0.0.1"
        session = SparkSession.builder.remote("local[2]").config(map=settings).getOrCreate()
    else:
        session = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings).getOrCreate()
        if hasattr(session, "dataSource"):
            register(session)
    yield session
    session.stop()
