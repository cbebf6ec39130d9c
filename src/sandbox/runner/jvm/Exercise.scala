package lakehouse.sandbox

import java.io.File

import org.apache.spark.sql.classic.SparkSession

/** Does a little of what most jobs do, so that Java can archive the classes that it takes. */
object Exercise {
  def main(args: Array[String]): Unit = {
    val spark = SparkSession.builder().getOrCreate()
    val Seq(files, table) = Seq("files", "table").map(new File(_).getAbsolutePath)
    spark.range(3).selectExpr("id", "string(id) name").write.csv(files)
    spark.read.csv(files).write.save(table)
    spark.read.load(table).createTempView("t")
    spark.sql("SELECT _c0, count(*) FROM t a JOIN t b USING (_c0) GROUP BY 1 ORDER BY 2").collect()
    spark.table("t").write.mode("overwrite").save(table)
    spark.stop()
    sys.exit(0)
  }
}
